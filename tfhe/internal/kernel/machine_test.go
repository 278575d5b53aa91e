package kernel

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

// This file and instructions_test.go interpret the committed assembly text, so that machines
// without AVX-512 still test it. Every access is checked against the slices that were passed in.

type operand struct {
	kind               byte // $ immediate, R general register, X Y Z vector register, M memory, L label
	value              int64
	base, index, scale int // of memory; value is then the displacement
}

type instruction struct {
	execute  func(*machine, []operand)
	operands []operand
}

var (
	registerNames = strings.Fields("none AX CX DX BX BP SI DI R8 R9 R10 R11 R12 R13 R14 R15 FP SP")
	vectorSyntax  = regexp.MustCompile(`^[XYZ]\d+$`)
	memorySyntax  = regexp.MustCompile(`^(?:\w+\+)?(-?\d*)\((\w+)\)(?:\((\w+)\*(\d)\))?$`)
	textSyntax    = regexp.MustCompile(`(?ms)^TEXT ·(\w+?)AVX\d+\(SB\), NOSPLIT, \$(\d+)-\d+$(.*?)^\tRET$`)
)

func registerNumber(name string) int {
	for i, known := range registerNames {
		if known == name {
			return i
		}
	}
	return 0
}

func parseOperand(t *testing.T, text string, labels map[string]int) operand {
	number := func(text string) int64 {
		if text == "" {
			return 0
		}
		n, err := strconv.ParseInt(text, 0, 64)
		require.NoError(t, err)
		return n
	}
	if target, ok := labels[text]; ok {
		return operand{kind: 'L', value: int64(target)}
	}
	if m := memorySyntax.FindStringSubmatch(text); m != nil {
		return operand{'M', number(m[1]), registerNumber(m[2]), registerNumber(m[3]), int(number(m[4]))}
	}
	if text[0] == '$' || vectorSyntax.MatchString(text) {
		return operand{kind: text[0], value: number(text[1:])}
	}
	require.NotZero(t, registerNumber(text), "unknown operand %s", text)
	return operand{kind: 'R', value: int64(registerNumber(text))}
}

func parseBody(t *testing.T, body string) (code []instruction) {
	var lines []string
	labels := map[string]int{}
	for line := range strings.Lines(body) {
		if label, ok := strings.CutSuffix(strings.TrimSpace(line), ":"); ok {
			labels[label] = len(lines)
		} else if label != "" {
			lines = append(lines, label)
		}
	}
	for _, line := range lines {
		fields := strings.Fields(strings.ReplaceAll(line, ",", " "))
		in := instruction{execute: semantics[fields[0]]}
		require.NotNil(t, in.execute, "unknown instruction %s", line)
		for _, field := range fields[1:] {
			in.operands = append(in.operands, parseOperand(t, field, labels))
		}
		code = append(code, in)
	}
	return code
}

// interpreted returns a kernel that interprets the assembly file of that name.
func interpreted(t *testing.T, name string, width int) *Kernel {
	text, err := os.ReadFile(name + "_amd64.s")
	require.NoError(t, err)
	r := &routines{}
	targets := map[string]reflect.Value{}
	for field, value := range reflect.ValueOf(r).Elem().Fields() {
		targets[strings.ToLower(field.Name)] = value
	}
	for levels := range r.Fold {
		targets[fmt.Sprint("fold", levels)] = targets["fold"].Index(levels)
	}
	for i := range r.Rotate {
		targets[fmt.Sprint("rotate", i+1)] = targets["rotate"].Index(i)
	}
	for _, function := range textSyntax.FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r", ""), -1) {
		target, code := targets[strings.ToLower(function[1])], parseBody(t, function[3])
		locals, err := strconv.Atoi(function[2])
		require.NoError(t, err)
		target.Set(reflect.MakeFunc(target.Type(), func(arguments []reflect.Value) []reflect.Value {
			newMachine(arguments, locals).run(code)
			return nil
		}))
	}
	return &Kernel{name: name + " interpreted", width: width, vector: r}
}

type vector [8]uint64

type machine struct {
	registers  [18]int64
	vectors    [32]vector
	flags      int64 // the signed result of the last comparison or arithmetic
	next       int
	src1, src2 vector   // operands of the current instruction
	segments   [][]byte // an address is a segment's number times 2^40, plus an offset
}

func newMachine(arguments []reflect.Value, locals int) *machine {
	m := &machine{segments: [][]byte{nil}}
	// Registers start as rubbish, as they do on hardware.
	for i := range m.vectors {
		for lane := range m.vectors[i] {
			m.vectors[i][lane] = math.MaxUint64
		}
	}
	for i := 1; i < len(m.registers); i++ {
		m.registers[i] = math.MinInt64
	}
	segment := func(data []byte) int64 {
		m.segments = append(m.segments, data)
		return int64(len(m.segments)-1) << 40
	}
	var frame []byte
	push := func(words ...int64) {
		for _, word := range words {
			frame = binary.LittleEndian.AppendUint64(frame, uint64(word))
		}
	}
	for _, a := range arguments {
		switch a.Kind() {
		case reflect.Slice:
			data := unsafe.Slice((*byte)(a.UnsafePointer()), a.Len()*int(a.Type().Elem().Size()))
			push(segment(data), int64(a.Len()), int64(a.Cap()))
		case reflect.Float64:
			push(int64(math.Float64bits(a.Float())))
		default:
			push(a.Int())
		}
	}
	m.registers[registerNumber("FP")] = segment(frame)
	m.registers[registerNumber("SP")] = segment(make([]byte, locals))
	return m
}

func (m *machine) run(code []instruction) {
	for m.next < len(code) {
		in := &code[m.next]
		m.next++
		in.execute(m, in.operands)
	}
}

func (m *machine) address(o operand) int64 {
	return o.value + m.registers[o.base] + m.registers[o.index]*int64(o.scale)
}

func (m *machine) memory(o operand, size int) []byte {
	address := m.address(o)
	start := int(address & (1<<40 - 1))
	return m.segments[address>>40][start : start+size]
}

func (m *machine) get(o operand) int64 {
	switch o.kind {
	case 'R':
		return m.registers[o.value]
	case 'M':
		return int64(binary.LittleEndian.Uint64(m.memory(o, 8)))
	}
	return o.value
}

func (m *machine) set(o operand, x int64) {
	if o.kind == 'M' {
		binary.LittleEndian.PutUint64(m.memory(o, 8), uint64(x))
	} else {
		m.registers[o.value] = x
	}
}

// lanes is the number of 64-bit lanes of a vector register.
func (o operand) lanes() int { return 2 << (o.kind - 'X') }

func (m *machine) getVector(o operand, lanes int) (v vector) {
	if o.kind != 'M' {
		return m.vectors[o.value]
	}
	data := m.memory(o, 8*lanes)
	for i := range lanes {
		v[i] = binary.LittleEndian.Uint64(data[8*i:])
	}
	return v
}
