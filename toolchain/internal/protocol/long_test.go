//go:build long

package protocol

func init() { stride = 1 }
