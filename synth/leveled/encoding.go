package leveled

// Eighths is a point of the torus, in eighths of a turn.
type Eighths int8

// Encoding says which points of the torus stand for a bit's two values.
type Encoding uint8

// The encodings.
const (
	Parity  Encoding = iota // 0 or 4 eighths, so that XOR is addition
	Quarter                 // 0 or 2; doubling gives Parity, and only a bootstrap leads back
	Gate                    // -1 or 1, for the logic of MapGates
	Pair                    // two bits: the sum of one in Parity and one in Quarter
	Count                   // the sum of two or three bits in Gate encoding
)

// levels are the points of an encoding: false is middle - amplitude, and true is middle + amplitude.
type levels struct{ middle, amplitude Eighths }

func (e Encoding) levels() levels {
	switch e {
	case Parity:
		return levels{middle: 2, amplitude: 2}
	case Gate:
		return levels{middle: 0, amplitude: 1}
	default:
		return levels{middle: 1, amplitude: 1}
	}
}

func (e Encoding) isOneBit() bool { return e != Pair && e != Count }

// margin is the error at which a bit is misread.
func (e Encoding) margin() Eighths { return e.levels().amplitude }

func (e Encoding) point(bit bool) Eighths {
	l := e.levels()
	if bit {
		return l.middle + l.amplitude
	}
	return l.middle - l.amplitude
}

// Sum holds the numbers of a Linear or a Bootstrap.
type Sum struct {
	Scale            [2]int8
	Offset           Eighths
	Amplitude, After Eighths
	Margin           Eighths // the least distance of a noiseless sum from a change of sign
}

// Refresh returns the bootstrap that reads a single bit in one encoding and gives it, with fresh noise, in another.
func Refresh(from, to Encoding) Sum {
	in, out := from.levels(), to.levels()
	return Sum{Scale: [2]int8{1}, Offset: -in.middle, Margin: in.amplitude, Amplitude: out.amplitude, After: out.middle}
}

// ToParity returns the Linear that takes a single bit to parity encoding. From any other, that doubles its error.
func ToParity(from Encoding) Sum {
	l := from.levels()
	scale := Parity.margin() / l.amplitude
	return Sum{Scale: [2]int8{int8(scale)}, Offset: scale * (l.amplitude - l.middle)}
}

// Not returns the Linear that inverts a single bit.
func Not(e Encoding) Sum {
	if e == Parity {
		return Sum{Scale: [2]int8{1}, Offset: e.point(true)}
	}
	return Sum{Scale: [2]int8{-1}, Offset: e.point(false) + e.point(true)}
}
