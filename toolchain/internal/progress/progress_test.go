package progress

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestPlainLinesAreSparseAndGiveTheTimeLeft(t *testing.T) {
	var log strings.Builder
	meter := Start(&log, "running", 10, "cycles")
	for cycle := int64(1); cycle <= 7; cycle++ {
		meter.now = func() time.Time { return meter.start.Add(time.Duration(cycle) * 2 * time.Second) }
		meter.Set(cycle)
	}
	meter.Stop()
	assert.Equal(t, "running: 3 of 10 cycles, 14s left\nrunning: 6 of 10 cycles, 8s left\n", log.String())
}

func TestTransfersCountBytes(t *testing.T) {
	var log strings.Builder
	meter := Start(&log, "sending", 3<<20, Bytes)
	meter.now = func() time.Time { return meter.start.Add(time.Minute) }
	meter.Set(1 << 20)
	assert.Equal(t, "sending: 1.0 MiB of 3.0 MiB, 2m0s left\n", log.String())
}

func TestCaptionFitsAndKeepsTheTimeLeft(t *testing.T) {
	meter := Start(&strings.Builder{}, "making a key", 200, Percent)
	meter.now = func() time.Time { return meter.start.Add(time.Minute) }
	meter.Set(50)
	meter.room = 80
	assert.Equal(t, "making a key: 25%, 3m0s left", meter.caption())
	meter.room = 14
	assert.Equal(t, "25%, 3m0s left", meter.caption())
}
