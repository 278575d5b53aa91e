// Package caret quotes a line of source in an error.
package caret

import (
	"strings"
	"unicode"
)

// Quote shows the part of a line around a column, which counts bytes from 1, and under it a caret.
// What a terminal would not print becomes a space.
func Quote(line string, column int) string {
	const reach = 100
	column = min(max(column-1, 0), len(line))
	before, after := []rune(line[:column]), []rune(line[column:])
	if len(before) > reach {
		before = append([]rune("..."), before[len(before)-reach:]...)
	}
	if len(after) > reach {
		after = append(after[:reach], []rune("...")...)
	}
	return blankUnless(unicode.IsPrint, string(before)+string(after)) + "\n" +
		blankUnless(func(rune) bool { return false }, string(before)) + "^"
}

func blankUnless(keep func(rune) bool, text string) string {
	return strings.Map(func(r rune) rune {
		if r == '\t' || keep(r) {
			return r
		}
		return ' '
	}, text)
}
