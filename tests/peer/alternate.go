package main

import (
	"fmt"
	"slices"
	"time"
)

// A contender does a number of operations in each turn.
type contender struct {
	name       string
	operations int
	turn       func()
	correct    func() bool // whether the last turn's results decrypt as they should
	// timed, unless nil, takes the place of the three above: it has a turn, and says what an operation took.
	timed func() (time.Duration, error)
}

func (c contender) takeTurn() (time.Duration, error) {
	if c.timed != nil {
		return c.timed()
	}
	start := time.Now()
	c.turn()
	took := time.Since(start) / time.Duration(c.operations)
	if !c.correct() {
		return 0, fmt.Errorf("%s gave a wrong result", c.name)
	}
	return took, nil
}

const usualRounds = 7

// alternate gives the contenders turns one after the other on one goroutine, so that they meet the
// same machine. It returns the median time of an operation of each, after one round of warming up.
func (b *bench) alternate(leastRounds int, contenders ...contender) ([]time.Duration, error) {
	samples := make([][]time.Duration, len(contenders))
	for round, end := 0, time.Now().Add(b.duration); round <= leastRounds || time.Now().Before(end); round++ {
		for i, c := range contenders {
			took, err := c.takeTurn()
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], took)
		}
	}
	var medians []time.Duration
	for _, s := range samples {
		medians = append(medians, slices.Sorted(slices.Values(s[1:]))[(len(s)-1)/2])
	}
	return medians, nil
}

// compare prints how many times as fast as the first contender each is.
func (b *bench) compare(title string, contenders ...contender) error {
	medians, err := b.alternate(usualRounds, contenders...)
	if err != nil {
		return fmt.Errorf("%s: %w", title, err)
	}
	fmt.Println(title)
	for i, c := range contenders {
		fmt.Printf("  %-28s %8.3f ms %8.2fx\n", c.name, medians[i].Seconds()*1000, float64(medians[0])/float64(medians[i]))
	}
	return nil
}
