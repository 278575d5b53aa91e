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
