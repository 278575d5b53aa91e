package front

import (
	"slices"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/libc"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/source"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/syntax"
)

// elsewhere are functions that the headers of a full C library declare, and ours do not.
var elsewhere = strings.Fields(`aligned_alloc atexit atof bzero explicit_bzero memccpy memmem memrchr random srandom stpcpy stpncpy
	strcasecmp strcoll strdup strerror strlcat strlcpy strncasecmp strndup strsep strtod strtof strtok_r strtold strxfrm`)

func undeclared(name syntax.Token) *source.Error {
	switch name.Text {
	case "printf", "puts", "putchar", "scanf", "getchar", "fprintf":
		return name.Errorf("there is no %s: %s", name.Text, libc.NoStreams)
	case "malloc", "calloc", "realloc", "free", "alloca":
		return name.Unsupportedf("there is no %s: use a static or local array", name.Text)
	}
	if header := libc.HeaderOf(name.Text); header != "" {
		return name.Errorf("'%s' is not declared; add #include <%s>", name.Text, header)
	}
	if slices.Contains(elsewhere, name.Text) || strings.HasPrefix(name.Text, builtinPrefix) {
		return name.Unsupportedf("'%s' is not declared, and the library does not have it", name.Text)
	}
	return name.Errorf("'%s' is not declared", name.Text)
}
