package leveled

import "slices"

// rounds follows a program through its rounds. A round is a set of blind rotations that can run side by side:
// none needs the result of another.
type rounds struct {
	ops     []Op
	count   int32   // the rotations on the longest path
	ahead   []int32 // those on the longest path from each operation on, itself included
	readers [][]Value
	waits   []int32 // arguments that have not run
	ready   []Value // rotations that wait for nothing
}

func newRounds(ops []Op) *rounds {
	r := &rounds{ops: ops, ahead: make([]int32, len(ops)), readers: make([][]Value, len(ops)), waits: make([]int32, len(ops))}
	var sources []Value
	for v, op := range slices.Backward(ops) {
		if op.rotates() {
			r.ahead[v]++
		}
		for _, arg := range op.Args {
			r.ahead[arg] = max(r.ahead[arg], r.ahead[v])
			r.readers[arg] = append(r.readers[arg], Value(v))
		}
		r.count, r.waits[v] = max(r.count, r.ahead[v]), int32(len(op.Args))
		if len(op.Args) == 0 {
			sources = append(sources, Value(v))
		}
	}
	for _, v := range sources {
		r.run(v)
	}
	return r
}

// latest returns the last round, counted from 1, in which a rotation can run without making the cycle longer.
func (r *rounds) latest(v Value) int32 { return r.count + 1 - r.ahead[v] }

// run takes an operation to be done, and with it all that can follow without another rotation.
func (r *rounds) run(v Value) {
	done := []Value{v}
	for len(done) > 0 {
		last := done[len(done)-1]
		done = done[:len(done)-1]
		for _, reader := range r.readers[last] {
			r.waits[reader]--
			if r.waits[reader] == 0 && r.ops[reader].rotates() {
				r.ready = append(r.ready, reader)
			} else if r.waits[reader] == 0 {
				done = append(done, reader)
			}
		}
	}
}

// takeReady returns the rotations that have become ready since the last call, in the program's order.
func (r *rounds) takeReady() []Value {
	ready := r.ready
	r.ready = nil
	slices.Sort(ready)
	return ready
}
