package preprocess

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	firstSeed = flag.Int("first", 0, "the seed of the first generated file")
	seeds     = flag.Int("seeds", 150, "how many generated files to compare with GCC")
)

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

func texts(tokens []Token) (list []string) {
	for _, t := range tokens {
		if t.Kind != End {
			list = append(list, t.Text)
		}
	}
	return list
}

// withoutSpaces hides where # puts spaces between tokens that macros have already replaced, which the standard leaves open.
func withoutSpaces(tokens []string) string {
	return strings.ReplaceAll(strings.Join(tokens, "\n"), " ", "")
}

func TestStringsKeepTheSpacesOfTheirArguments(t *testing.T) {
	result, err := File(write(t, t.TempDir(), "a.c", `#define STR(x) #x
		#define XSTR(x) STR(x)
		#define VERSION(a, b) a.b - rc
		STR(  a/**/+  "b  \n"
		   <: ) XSTR(v VERSION( 1 , 2 ))`), Options{})
	require.NoError(t, err)
	assert.Equal(t, []string{`"a + \"b  \\n\" <:"`, `"v 1.2 - rc"`}, texts(result.Tokens))
}

func TestGeneratedInputAgreesWithGCC(t *testing.T) {
	if _, err := exec.LookPath("gcc"); err != nil {
		t.Skip("gcc is not installed")
	}
	dir, valid := t.TempDir(), 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		text := generate(uint64(seed))
		path := write(t, dir, "generated.c", text)
		result, err := File(path, Options{})
		if err != nil && strings.Contains(err.Error(), "limit") {
			continue
		}
		output, refusal := exec.Command("gcc", "-E", "-P", "-w", "-undef", "-std=gnu11", "-fsigned-char", path).Output()
		require.Equal(t, refusal == nil, err == nil, "seed %d: %v\n%s", seed, err, text)
		if err != nil {
			continue
		}
		valid++
		var want []string
		for _, l := range newFile("gcc", string(output)).lines {
			want = append(want, texts(l.tokens)...)
		}
		require.Equal(t, withoutSpaces(want), withoutSpaces(texts(result.Tokens)), "seed %d\n%s", seed, text)

		again, err := File(write(t, dir, "again.c", result.Text(true)), Options{})
		require.NoError(t, err)
		require.Equal(t, texts(result.Tokens), texts(again.Tokens), "seed %d, written out and read again", seed)
	}
	assert.Greater(t, valid, *seeds/2)
}

func TestHeadersAreFoundInOrder(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "near.h", "#pragma once\nnear")
	write(t, dir, "first/near.h", "far")
	write(t, dir, "first/both.h", "first\n#include_next <both.h>")
	write(t, dir, "second/both.h", "second")
	forced := write(t, dir, "forced.h", "forced")
	result, err := File(write(t, dir, "a.c", `#include "near.h"
		#include "first/../near.h"
		#include <near.h>
		#define NAME <both.h>
		#include NAME
		#if __has_include("near.h") && __has_include(<stdint.h>) && !__has_include(<stdio.h>)
		found ONE __VSP__
		#endif`), Options{
		Includes: []string{forced}, IncludeDirs: []string{filepath.Join(dir, "first"), filepath.Join(dir, "second")},
		Defines: []string{"ONE"}, Undefines: []string{"__VSP__"},
	})
	require.NoError(t, err)
	assert.Equal(t, strings.Fields("forced near far first second found 1 __VSP__"), texts(result.Tokens))
}

func TestPragmas(t *testing.T) {
	result, err := File(write(t, t.TempDir(), "a.c", `#define X 1
		#pragma push_macro("X")
		#undef X
		X _Pragma("pop_macro(\"X\")") X
		#pragma unroll  X
		_Pragma("loop") X __COUNTER__ __COUNTER__`), Options{})
	require.NoError(t, err)
	assert.Equal(t, []string{"X", "1", "unroll X", "loop", "1", "0", "1"}, texts(result.Tokens))
}

func TestTheLimitOnTokensIsTheStatedOne(t *testing.T) {
	const macros = "#define TEN(x) x x x x x x x x x x\n#define FOUR a b c d\nTEN(TEN(TEN(TEN(TEN(FOUR)))))"
	result, err := File(write(t, t.TempDir(), "a.c", macros), Options{})
	require.NoError(t, err)
	assert.Len(t, texts(result.Tokens), MaxTokens)
	_, err = File(write(t, t.TempDir(), "a.c", macros+" more"), Options{})
	assert.ErrorContains(t, err, "limit of 400000 tokens")
}
