package preprocess

import (
	"strings"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/source"
)

// Kind is the class of a token.
type Kind uint8

// The kinds of token.
const (
	End Kind = iota
	Identifier
	Number // whatever starts like a number, valid or not
	Character
	String
	Punctuator
	Pragma // the whole of a #pragma that is not the preprocessor's own
	Other  // a stray character, or a quotation that is never closed

	headerName // <name>, after #include
	endOfMacro // follows what a macro was replaced with
)

// Token is a word of C. One that comes from the body of a macro has the place at which the macro was used.
type Token struct {
	source.Place
	Text  string
	Kind  Kind
	Space bool // white space comes before it

	digraph  bool   // spelled in two characters, as <: for [
	finished bool   // names a macro that was being replaced when it was read, and so is never replaced
	ends     *macro // for endOfMacro
}

// Is reports whether the token is a certain punctuator or word.
func (t Token) Is(text string) bool {
	return t.Text == text && (t.Kind == Punctuator || t.Kind == Identifier)
}

var digraphs = map[string]string{"<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#", "%:%:": "##"}

// spelling returns the token as it was written.
func (t Token) spelling() string {
	if t.digraph {
		for digraph, meaning := range digraphs {
			if meaning == t.Text {
				return digraph
			}
		}
	}
	return t.Text
}

// spell joins tokens, with one space wherever there was any.
func spell(tokens []Token) string {
	var text strings.Builder
	for i, t := range tokens {
		if i > 0 && t.Space {
			text.WriteByte(' ')
		}
		text.WriteString(t.spelling())
	}
	return text.String()
}

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func quoted(text string) string { return `"` + quoter.Replace(text) + `"` }
