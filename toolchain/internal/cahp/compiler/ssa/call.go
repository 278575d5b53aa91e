package ssa

import "slices"

// LastCall returns the call after which b does nothing but take its results, or nil.
func (b *Block) LastCall() *Value {
	for _, v := range slices.Backward(b.Values) {
		if v.Op == Call {
			return v
		}
		if v.Op != Result {
			break
		}
	}
	return nil
}

// Gives reports whether words are the results of the call v, in order.
func (v *Value) Gives(words []*Value) bool {
	for i, word := range words {
		if word.Op != Result || word.Args[0] != v || word.Aux != i {
			return false
		}
	}
	return true
}

// TailCall returns the call whose results b returns at once, or nil.
func (b *Block) TailCall() *Value {
	if call := b.LastCall(); call != nil && b.Kind == Return && call.Gives(b.Controls) {
		return call
	}
	return nil
}

// ReturnAtOnce replaces b's jump with a return, if it leads to a block that does nothing else.
func (b *Block) ReturnAtOnce() {
	if words, ok := b.ReturnAhead(); ok {
		b.Succs[0].RemovePred(b)
		b.Kind, b.Controls, b.Succs = Return, words, nil
	}
}

// ReturnAhead returns the words that are returned, if b jumps to a block that does nothing else.
func (b *Block) ReturnAhead() ([]*Value, bool) {
	if b.Kind != Jump {
		return nil, false
	}
	exit := b.Succs[0]
	if exit.Kind != Return || len(exit.Values) > len(exit.Phis()) {
		return nil, false
	}
	words := slices.Clone(exit.Controls)
	for i, word := range words {
		if word.Block == exit {
			words[i] = word.Args[exit.PredIndex(b)]
		}
	}
	return words, true
}
