//go:build long

package cli

import "testing"

func TestLongScripts(t *testing.T) { runScripts(t, "testdata/long") }
