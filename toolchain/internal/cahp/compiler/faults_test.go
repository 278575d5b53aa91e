package compiler

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var expectation = regexp.MustCompile(`^// expected: (?:x8 = (\d+)|"(.*)")`)

// The first line of each file gives its result, or a part of the message about it.
func TestProgramsThatOnceWentWrong(t *testing.T) {
	paths, err := filepath.Glob("testdata/faults/*.c")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			require.NoError(t, err)
			want := expectation.FindStringSubmatch(string(text))
			for _, small := range []bool{false, true} {
				program, err := Build([]string{path}, Options{ROMSize: 65536, OptimizeSize: small, Warn: func(w *Error) error { return w }})
				if want[2] != "" {
					assert.ErrorContains(t, err, want[2])
					continue
				}
				require.NoError(t, err)
				assert.Equal(t, want[1], fmt.Sprint(execute(t, program).Regs[8]))
			}
		})
	}
}

func warningsAbout(t *testing.T, source string) (warnings []*Error) {
	t.Helper()
	warn := func(w *Error) error {
		warnings = append(warnings, w)
		return nil
	}
	_, err := readSources([]string{write(t, t.TempDir(), "a.c", source)}, Options{Warn: warn})
	require.NoError(t, err, source)
	return warnings
}

func TestWarnings(t *testing.T) {
	for marked, message := range map[string]string{
		"int t = @50000;": "50000 does not fit in the 16 bits of 'int', and becomes -15536",
		"void f(unsigned); void g(void) { f(@70000); }":  "becomes 4464",
		"unsigned char f(void) { return @256; }":         "becomes 0",
		"long t[] = {1, @4000000000};":                   "32 bits of 'long'",
		"void f(int i) { switch (i) { case @40000:; } }": "becomes -25536",
		"int t = @1e5;":      "100000 does not fit in 'int'",
		"long t = 1 @<< 30;": "'int' has 16 bits, so it cannot be shifted by 30",
		"long f(unsigned char c) { return c @<< 16; }":               "cannot be shifted by 16",
		"long t = 1000 @<< 8;":                                       "the result, 256000, does not fit",
		"long t = 60 @* 1000;":                                       "the result, 60000, does not fit",
		"long t = 30000 @+ 30000;":                                   "becomes -5536",
		"void f(void) { for (int i = 0; i @< 40000; i++); }":         "40000 is beyond what the 16 bits of 'int' hold",
		"int f(unsigned u) { return 100000 @== u; }":                 "100000 is beyond",
		"int f(char c) { return c @== 200; }":                        "200 is beyond",
		"int f(int n) { return n @/ 0; }":                            "divides by zero",
		"int f(int n) { if (n) return 1; @}":                         "'f' can reach its end without returning a value",
		"int f(int n) { while (1) if (n) break; @}":                  "can reach its end",
		"int t = @'ab';":                                             "more than one byte",
		"#define A 1\n#define A  1\n#define @A 2":                    "defined again",
		"#@warning look out":                                         "look out",
		"#define BIG 50000\n#define TWO {BIG, BIG}\nint t[] = @TWO;": "50000 does not fit",
	} {
		before, after, _ := strings.Cut(marked, "@")
		warnings := warningsAbout(t, before+after)
		if assert.Len(t, warnings, 1, marked) {
			assert.Contains(t, warnings[0].Message, message)
			place := fmt.Sprintf("a.c:%d:%d: warning: ", 1+strings.Count(before, "\n"), len(before)-strings.LastIndex(before, "\n"))
			assert.Contains(t, warnings[0].Error(), place)
		}
	}
}

func TestOrdinaryCodeGetsNoWarning(t *testing.T) {
	assert.Empty(t, warningsAbout(t, `#include <assert.h>
		#include <stdint.h>
		#include <stdlib.h>
		unsigned all = -1, most = 50000, mask = 1 << 15;
		int least = -32768, cast = (int)50000, bits = 0xff00;
		char byte = 0xff;
		long wide = 1L << 30, chosen = sizeof(int) > 2 ? 1 << 30 : 0;
		int endless(int n) { while (1) if (n--) return n; }
		int spins(void) { for (;;); }
		int leaves(int n) { if (n) return 1; exit(1); }
		int asserts(int n) { if (n) return 1; assert(0); }
		int cases(int n) { switch (n) { case 0: return 1; default: return 2; } }
		int portable(int n) { if (sizeof n > 2) n >>= 16; return n; }
		int compares(unsigned u, int i, uint8_t b) { return u < 50000 && u != -1 && i < 0x8000 && i == -1UL && b <= 255; }
		int main(void) {}`))
}

// Go's constants are the oracle: avr-gcc's double has only 32 bits.
func TestFloatingConstantExpressions(t *testing.T) {
	third, tenth := 1.0/3, float32(0.1)
	for expression, want := range map[string]int64{
		"0.5 * 256":                        128,
		"-7.9":                             -7,
		"3.14159265358979 * (1L << 28)":    843314856,
		"1.0 / 3 * 1e18":                   int64(third * 1e18),
		"0.1f * 1e15":                      int64(float64(tenth) * 1e15),
		"(float)16777217":                  16777216,
		"0x1.8p1 + .5e1L":                  8,
		"SCALE * 100":                      250,
		"0.1 + 0.2 > 0.3 ? 1.5 * 2 : 7":    3,
		"!0.0 + (_Bool)0.25 + (0.5 && 2)":  3,
		"sizeof 1.0f + sizeof(v * 1.0)":    12,
		"18446744073709551615ULL / 1e18":   18,
		"FLT_EPSILON * 0x1p23 + DBL_DIG":   16,
		"sizeof(char[(int)(2.5 * SCALE)])": 6,
	} {
		source := "#include <float.h>\nstatic const double SCALE = 2.5; int v; long long x = %s; int main(void) { long long y = %[1]s; return x == %d && y == x; }"
		assert.Equal(t, 1, resultOf(t, Options{}, "a.c", fmt.Sprintf(source, expression, want)), expression)
	}
}

func TestParsingLongLong(t *testing.T) {
	assert.Equal(t, 0b111111, resultOf(t, Options{ROMSize: 16384}, "a.c", `#include <limits.h>
		#include <stdlib.h>
		int main(void) {
			char *end;
			return (atoll(" -9000000000000000001") == -9000000000000000001) | (strtoull("0xfedcba9876543210z", &end, 0) == 0xfedcba9876543210) << 1
				| (*end == 'z') << 2 | (strtoll("9223372036854775808", 0, 10) == LLONG_MAX) << 3
				| (strtoull("18446744073709551616", 0, 10) == ULLONG_MAX) << 4 | (lldiv(llabs(-10000000001), 10).quot == 1000000000) << 5;
		}`))
}

func TestCharCanBeUnsigned(t *testing.T) {
	const source = "#include <limits.h>\n#include <string.h>\nint main(int n) { char s[] = \"\\xff\"; return (s[n - 1] == CHAR_MAX) + ('\\xff' > 0) + strlen(s); }"
	assert.Equal(t, 1, resultOf(t, Options{}, "a.c", source))
	assert.Equal(t, 3, resultOf(t, Options{UnsignedChar: true}, "a.c", source))
}
