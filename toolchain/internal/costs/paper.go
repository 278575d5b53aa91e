package costs

import "github.com/vsp/vsp/synth"

// The figures in this file are from Matsuoka, Banno, Matsumoto, Sato and Bian,
// "Virtual Secure Platform: A Five-Stage Pipeline Processor over TFHE", USENIX Security 2021.

// Processor is a row of the paper's main table.
type Processor struct {
	Name       string `json:"name"`
	MUX        int    `json:"mux"`
	NOT        int    `json:"not"`
	Others     int    `json:"others"`
	Bootstraps int    `json:"bootstraps"`
}

// Processors returns the paper's main table.
func Processors() []Processor {
	return []Processor{
		{"CAHP-Pearl", 877, 22, 2054, 3808},
		{"CAHP-Ruby", 996, 15, 2422, 4414},
		{"Lite MIPS", 1276, 39, 6241, 8793},
		{"PicoRV32", 2732, 11, 5162, 10626},
	}
}

// Appendix returns the paper's counts for the stages of pearl or ruby, and then for the flattened core,
// which is not their sum. Ruby's is 64 gates above that in the main table.
func Appendix(core string) (counts []Count) {
	rows := map[string][][10]int{
		"pearl": {
			{199, 48, 65, 309, 2, 3, 83, 57, 3, 4},
			{191, 69, 619, 313, 30, 3, 9, 89, 0, 0},
			{200, 37, 132, 365, 15, 11, 104, 47, 39, 22},
			{17, 0, 41, 10, 0, 0, 8, 8, 0, 0},
			{539, 126, 877, 937, 100, 22, 148, 131, 50, 23},
		},
		"ruby": {
			{193, 59, 54, 300, 4, 3, 77, 39, 3, 4},
			{270, 110, 683, 336, 77, 4, 56, 142, 9, 5},
			{301, 44, 256, 356, 31, 11, 95, 40, 40, 21},
			{92, 0, 116, 10, 0, 1, 8, 8, 0, 0},
			{651, 223, 996, 1025, 90, 15, 215, 195, 51, 36},
		},
	}
	for i, row := range rows[core] {
		gates := map[string]int{}
		for column, gate := range synth.GateTypes() {
			gates[gate] = row[column]
		}
		counts = append(counts, newCount([]string{"IF", "ID+WB", "EX", "MEM", "total"}[i], gates))
	}
	return counts
}
