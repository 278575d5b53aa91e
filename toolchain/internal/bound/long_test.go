//go:build long

package bound

import "testing"

func TestNoRunOfManyRandomProgramsExceedsItsBound(t *testing.T) { checkRandomPrograms(t, 100, 100) }
