package tfhe

import "github.com/vsp/vsp/tfhe/internal/kernel"

// A set is a row of the table of known parameters.
type set struct {
	Parameters
	name string
	// security is log2 of the cheapest known attack, rounded to the level that we claim.
	// docs/cryptography.md has the estimates.
	security int
}

// knownSets are all the parameters that a file may have. A row stays for good, since users keep their keys.
var knownSets = []set{
	{defaultSet, "128-bit", 128},
	{firstSet, "117-bit", 117},
	{insecureSet, "insecure", 0},
}

var (
	defaultSet = Parameters{
		smallDimension: 720, smallSigma: 4.24e-5, maxSmallWeight: 200,
		degree: 1024, ringSigma: 2.845e-15, maxRingWeight: 1088,
		keySwitch:  gadget{5, 5},
		rotation:   gadget{49152, 2},
		ringSwitch: gadget{700, 4},
		selector:   gadget{22, 4},
	}.validated()

	// firstSet was the default of the first release. No new key gets it.
	firstSet = Parameters{
		smallDimension: 687, smallSigma: 0.00002120846893069971872305794214,
		degree: 1024, ringSigma: 9.2e-16,
		keySwitch:  gadget{16, 3},
		rotation:   gadget{49152, 2},
		ringSwitch: gadget{700, 4},
		selector:   gadget{22, 4},
	}.validated()

	insecureSet = Parameters{
		smallDimension: 6, smallSigma: 0x1p-24,
		degree: 256, ringSigma: 9.2e-16,
		keySwitch:  gadget{16, 3},
		rotation:   gadget{49152, 2},
		ringSwitch: gadget{700, 4},
		selector:   gadget{48, 4},
	}.validated()
)

// DefaultParameters returns the set for real use, with 128-bit security. A later release may return another,
// so store the parameters with a key.
func DefaultParameters() Parameters { return defaultSet }

// InsecureParameters returns a fast set for tests. It hides nothing.
func InsecureParameters() Parameters { return insecureSet }

// validated checks what the kernels and algorithms assume.
func (p Parameters) validated() Parameters {
	if p.smallDimension%blockSize != 0 || p.degree > maxDegree || p.rotation.levels != 2 ||
		p.ringSwitch.levels > kernel.MaxLevels || p.selector.levels != tableSize || p.selector.base%2 != 0 {
		panic("tfhe: unsupported parameters")
	}
	return p
}

// row returns the set's row of the table. The zero value counts as insecure.
func (p Parameters) row() set {
	for _, known := range knownSets {
		if known.Parameters == p {
			return known
		}
	}
	return set{Parameters: p, name: "insecure"}
}

// SecurityBits is the estimated security: the cheapest known attack takes about 2 to this power of steps.
// It is 0 for a set that hides nothing.
func (p Parameters) SecurityBits() int { return p.row().security }

// Insecure reports whether the set is unfit for real secrets.
func (p Parameters) Insecure() bool { return p.SecurityBits() == 0 }

// String names the set. No two sets have one name.
func (p Parameters) String() string { return p.row().name }
