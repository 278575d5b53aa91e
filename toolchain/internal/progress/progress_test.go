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

func TestBarFollowsTheWidthAndKeepsTheTimeLeft(t *testing.T) {
	var screen strings.Builder
	meter, columns := Start(&screen, "making\x1ba key", 200, Percent), 80
	meter.columns = func() int { return columns }
	draw := func(minutes time.Duration, done int64) string {
		screen.Reset()
		meter.now = func() time.Time { return meter.start.Add(minutes * time.Minute) }
		meter.Set(done)
		return screen.String()
	}
	assert.Equal(t, "\r 25% |█████               | making?a key: 25%, 3m0s left\r", draw(1, 50))
	columns = 15
	assert.Equal(t, "\r50%, 2m0s left\r", draw(2, 100))
	screen.Reset()
	meter.Stop()
	assert.Equal(t, "\r              \r", screen.String())
}
