//go:build long

package cli_test

import "testing"

func TestLongScripts(t *testing.T) { runScripts(t, "testdata/long") }
