// Package box lets the exported packages hand each other, and the commands, values whose insides are promised to
// nobody. Such a type is declared as a Box of an internal one, and has only the methods that its package gives it.
package box

// Box holds a value out of the reach of other modules.
type Box[T any] struct{ value *T }

// Seal puts a value into a box of type B. Nil stays nil.
func Seal[B ~struct{ value *T }, T any](value *T) *B {
	if value == nil {
		return nil
	}
	return &B{value}
}

// Open returns what a box holds.
func Open[B ~struct{ value *T }, T any](b *B) *T { return Box[T](*b).value }
