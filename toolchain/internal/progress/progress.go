// Package progress shows how far long work has come: a bar with the time left on a terminal, plain lines elsewhere.
package progress

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Units that are shown in a way of their own.
const (
	Bytes   = "bytes"   // of a transfer, shown in KiB and MiB
	Percent = "percent" // of work whose steps mean nothing to the user
)

// barWidth is the number of columns of the bar itself, and barColumns that with the percentage and the margins.
const (
	barWidth   = 20
	barColumns = barWidth + 12
)

// lineInterval is the least time between plain lines, which usually end up in a log.
const lineInterval = 5 * time.Second

// Meter follows one piece of work. Its methods may be called from several goroutines.
type Meter struct {
	w           io.Writer
	label, unit string
	total       int64
	bar         *progressbar.ProgressBar // nil away from a terminal
	room        int                      // for text beside the bar: a line that wraps cannot be redrawn

	mu            sync.Mutex
	done          int64
	now           func() time.Time
	start, latest time.Time
}

// Start begins to show work of total units, such as "cycles" or [Bytes]. Pass [io.Discard] to show nothing.
func Start(w io.Writer, label string, total int64, unit string) *Meter {
	m := &Meter{w: w, label: label, unit: unit, total: total, now: time.Now, start: time.Now(), latest: time.Now()}
	if file, ok := w.(*os.File); ok && total > 0 && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		columns, _, _ := term.GetSize(int(file.Fd()))
		m.room = max(0, cmp.Or(columns, 80)-barColumns)
		m.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(w),
			progressbar.OptionSetDescription(m.caption()),
			progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd(),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionClearOnFinish())
	}
	return m
}

// Set says how many units are done.
func (m *Meter) Set(done int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done = done
	if m.bar != nil {
		m.bar.Describe(m.caption())
		_ = m.bar.Set64(min(done, m.total))
	} else if now := m.now(); now.Sub(m.latest) >= max(lineInterval, now.Sub(m.start)/20) {
		m.latest = now
		fmt.Fprintln(m.w, m.status())
	}
}

// Stop clears the bar, whether or not the work is complete.
func (m *Meter) Stop() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.bar != nil {
		_ = m.bar.Finish() // a display that fails is no reason to fail the work
	}
}

// caption is the end of the status, which has the time left, as far as it fits.
func (m *Meter) caption() string {
	text := []rune(m.status())
	return string(text[max(0, len(text)-m.room):])
}

func (m *Meter) status() string {
	status := fmt.Sprintf("%s: %d of %d %s", m.label, m.done, m.total, m.unit)
	switch {
	case m.unit == Bytes:
		status = fmt.Sprintf("%s: %s of %s", m.label, Size(m.done), Size(m.total))
	case m.unit == Percent && m.total > 0:
		status = fmt.Sprintf("%s: %d%%", m.label, 100*m.done/m.total)
	}
	if 0 < m.done && m.done < m.total {
		left := float64(m.now().Sub(m.start)) * float64(m.total-m.done) / float64(m.done)
		status += ", " + Duration(time.Duration(min(left, 1<<62))) + " left"
	}
	return status
}

// Size writes a number of bytes for people.
func Size(bytes int64) string {
	switch {
	case bytes < 1<<10:
		return fmt.Sprintf("%d bytes", bytes)
	case bytes < 1<<20:
		return fmt.Sprintf("%.1f KiB", float64(bytes)/(1<<10))
	}
	return fmt.Sprintf("%.1f MiB", float64(bytes)/(1<<20))
}

// Duration writes a time for people, no more exactly than an estimate deserves.
func Duration(d time.Duration) string {
	switch {
	case d < time.Second:
		return d.Round(time.Millisecond).String()
	case d < 10*time.Second:
		return d.Round(100 * time.Millisecond).String()
	}
	return d.Round(time.Second).String()
}
