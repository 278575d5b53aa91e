package cli

import (
	"fmt"
	"io"
	"text/tabwriter"
)

type benchReport struct {
	Kernel           string         `json:"kernel"`
	Parameters       string         `json:"parameters"`
	Gate             float64        `json:"gate_seconds"`
	CircuitBootstrap float64        `json:"circuit_bootstrap_seconds"`
	CMux             float64        `json:"cmux_seconds"`
	Designs          []*benchDesign `json:"designs"`
}

type benchOperations struct {
	CircuitBootstraps int `json:"circuit_bootstraps"`
	Bootstraps        int `json:"bootstraps"`
	CMuxes            int `json:"cmuxes"`
	Pairs             int `json:"pairs"`
}

type benchDesign struct {
	Name string `json:"name"`
	benchOperations
	Refreshes   float64           `json:"refreshes"`
	Rounds      int               `json:"rounds"`
	Log2Failure float64           `json:"log2_failure"`
	Threads     int               `json:"threads"`
	Predicted   float64           `json:"predicted_seconds"`
	Measured    float64           `json:"measured_seconds,omitempty"`
	Simulated   []benchSimulation `json:"simulated,omitempty"`
	Lines       []benchLine       `json:"lines,omitempty"`
}

type benchSimulation struct {
	Cores   int     `json:"cores"`
	Seconds float64 `json:"seconds"`
}

type benchLine struct {
	File string `json:"file"`
	Line int    `json:"line"`
	benchOperations
}

func (o benchOperations) cells() string {
	return fmt.Sprintf("%d\t%d\t%d", o.CircuitBootstraps, o.Bootstraps, o.CMuxes)
}

func milliseconds(seconds float64) string {
	switch {
	case seconds == 0:
		return "-"
	case seconds < 0.1:
		return fmt.Sprintf("%.3g ms", seconds*1000)
	}
	return fmt.Sprintf("%.0f ms", seconds*1000)
}

func (r *benchReport) print(out io.Writer) error {
	const operations = "circuit bootstraps\tbootstraps\tCMUXes"
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "On one thread, in batches (%s kernel, %s parameters):\n", r.Kernel, r.Parameters)
	fmt.Fprintf(w, "gate\t%s\ncircuit bootstrap\t%s\nCMUX\t%s\n", milliseconds(r.Gate), milliseconds(r.CircuitBootstrap), milliseconds(r.CMux))
	fmt.Fprintf(w, "\nA cycle, on %s:\ndesign\t%s\trefreshes\trounds\tfailure\tpredicted\tmeasured\n", Plural(r.Designs[0].Threads, "thread"), operations)
	for _, d := range r.Designs {
		fmt.Fprintf(w, "%s\t%s\t%.1f\t%d\t2^%.0f\t%s\t%s\n", d.Name, d.cells(), d.Refreshes, d.Rounds, d.Log2Failure, milliseconds(d.Predicted), milliseconds(d.Measured))
	}
	for _, d := range r.Designs {
		if d.Pairs > 0 {
			fmt.Fprintf(w, "In %s, %d of the circuit bootstraps lift two bits at once.\n", d.Name, d.Pairs)
		}
	}
	if simulated := r.Designs[0].Simulated; simulated != nil {
		fmt.Fprint(w, "\nA cycle, simulated:\ncores")
		for _, s := range simulated {
			fmt.Fprintf(w, "\t%d", s.Cores)
		}
		for _, d := range r.Designs {
			fmt.Fprintf(w, "\n%s", d.Name)
			for _, s := range d.Simulated {
				fmt.Fprintf(w, "\t%s", milliseconds(s.Seconds))
			}
		}
		fmt.Fprintln(w)
	}
	for _, d := range r.Designs {
		if d.Lines != nil {
			fmt.Fprintf(w, "\n%s by source line:\nline\t%s\n", d.Name, operations)
		}
		for _, line := range d.Lines {
			place := "(memory writes, and unknown)"
			if line.File != "" {
				place = fmt.Sprintf("%s:%d", line.File, line.Line)
			}
			fmt.Fprintf(w, "%s\t%s\n", place, line.cells())
		}
	}
	return w.Flush()
}
