package walk

import "fmt"

// Cause says why a walk was given up.
type Cause uint8

// The causes.
const (
	SecretLoop Cause = iota // a loop that the inputs may keep going
	Recursion
	TooLong // the program does too much, whatever its inputs are
)

// How a program states a bound, with the macros of <vsp.h>.
const (
	HowToBoundLoop      = "state a bound: write the loop as VSP_WHILE(MOST_TRIPS, condition), or put VSP_REQUIRE(n <= MOST) before it"
	HowToBoundRecursion = "state a bound on its depth or its argument, such as VSP_REQUIRE(n <= MOST)"
)

// LimitError says that a walk passed its limits. Its text leaves the place to the caller.
type LimitError[P comparable] struct {
	Cause Cause
	// At is the jump back of the loop, or the call, that is most to blame, and then the calls that led there.
	At    []P
	Count int // its trips, or the depth of the calls
}

func (e *LimitError[P]) Error() string {
	switch {
	case e.Cause == SecretLoop:
		return fmt.Sprintf("the inputs may keep this loop going: no end was found in %d trips; %s", e.Count, HowToBoundLoop)
	case e.Cause == Recursion:
		return fmt.Sprintf("this recursion goes too far to follow, and was %d calls deep; %s", e.Count, HowToBoundRecursion)
	case e.Count > 0:
		return fmt.Sprintf("the program is too long to follow: this loop had not ended after %d trips", e.Count)
	}
	return "the program is too long to follow"
}
