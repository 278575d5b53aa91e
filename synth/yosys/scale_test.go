package yosys

import (
	"bufio"
	"fmt"
	"io"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// chainJSON streams gates that each read the one before, listed from the last to the first as the worst order.
// With width 1 that is one chain; with more it is so many chains, which also read their neighbours.
func chainJSON(gates, width int) io.ReadCloser {
	reader, writer := io.Pipe()
	go func() {
		w := bufio.NewWriter(writer)
		fmt.Fprintf(w, `{"modules": {"top": {"ports": {"a": {"direction": "input", "bits": %s}, "y": {"direction": "output", "bits": %s}}, "cells": {`,
			bitsJSON(fmt.Sprintf("2-%d", width+3)), bitsJSON(fmt.Sprintf("%d-%d", gates+4, gates+width+3)))
		for i := gates - 1; i >= 0; i-- {
			kind, other := "$_XOR_", 2
			if i/width%2 == 1 {
				kind, other = "$_NAND_", 3
			} else if i%width > 0 {
				other = i + 3
			}
			fmt.Fprintf(w, `"$abc$1$auto$blifparse.cc:386:parse_blif$%d": {"hide_name": 1, "type": %q, "parameters": {}, "attributes": {},
				"port_directions": {"A": "input", "B": "input", "Y": "output"}, "connections": {"A": [%d], "B": [%d], "Y": [%d]}},`,
				i, kind, i+4, other, i+width+4)
		}
		fmt.Fprint(w, `"end": {"type": "$scopeinfo"}}}}}`)
		writer.CloseWithError(w.Flush())
	}()
	return reader
}

// runChain returns the first outputs for each value of the last input, and how many bytes that took to allocate.
func runChain(t testing.TB, gates, width int) (outputs []uint64, allocated float64) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	text := chainJSON(gates, width)
	defer text.Close() //nolint:errcheck // a pipe
	file, err := Read("chain.json", text, ReadOptions{})
	require.NoError(t, err)
	require.Greater(t, int(file.Netlist.Len()), gates)
	outputs = runCycles(file.Netlist, cycles{{0b010}, {0b110}}...)
	runtime.ReadMemStats(&after)
	return outputs, float64(after.TotalAlloc - before.TotalAlloc)
}

func TestDeepChainTakesLinearMemory(t *testing.T) {
	// With these inputs, each pair of gates inverts.
	outputs, small := runChain(t, 10_002, 1)
	assert.Equal(t, []uint64{1, 0}, outputs)
	outputs, large := runChain(t, 100_000, 1)
	assert.Equal(t, []uint64{0, 1}, outputs)
	assert.Less(t, large/small, 15.0)
}

// BenchmarkRead includes making the text, and two cycles. The figures for a gate should not grow with the size.
func BenchmarkRead(b *testing.B) {
	for _, size := range []struct{ gates, width int }{{100_000, 1}, {100_000, 50}, {1_000_000, 50}, {1_000_000, 1}} {
		b.Run(fmt.Sprintf("gates=%d/depth=%d", size.gates, size.gates/size.width), func(b *testing.B) {
			var allocated float64
			for b.Loop() {
				_, allocated = runChain(b, size.gates, size.width)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*size.gates), "ns/gate")
			b.ReportMetric(allocated/float64(size.gates), "B/gate")
		})
	}
}
