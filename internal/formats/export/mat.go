package export

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"unicode/utf16"

	"github.com/dsfkit/dsf/internal/support/list"
)

// Variable is a real matrix, by rows, or else a list of names.
type Variable struct {
	Name  string
	Rows  [][]float64
	Names []string
}

// The types and classes of MATLAB's level 5 format.
const (
	miInt8, miInt32, miUint32, miDouble, miMatrix, miUTF16 = 1, 5, 6, 9, 14, 17
	cellClass, charClass, doubleClass                      = 1, 4, 6
)

var little = binary.LittleEndian

// MAT returns a file of variables. Names become a cell array of strings.
func MAT(variables ...Variable) []byte {
	content := fmt.Appendf(nil, "%-116s\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01IM", "MATLAB 5.0 MAT-file, written by dsfkit")
	for _, v := range variables {
		if v.Rows == nil {
			content = append(content, matArray(v.Name, cellClass, 1, len(v.Names), slices.Concat(list.Map(v.Names, matText)...))...)
			continue
		}
		var numbers []byte
		for column := range v.Rows[0] {
			for _, row := range v.Rows {
				numbers = little.AppendUint64(numbers, math.Float64bits(row[column]))
			}
		}
		content = append(content, matArray(v.Name, doubleClass, len(v.Rows), len(v.Rows[0]), matElement(miDouble, numbers))...)
	}
	return content
}

func matText(text string) []byte {
	var units []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		units = little.AppendUint16(units, unit)
	}
	return matArray("", charClass, 1, len(units)/2, matElement(miUTF16, units))
}

func matArray(name string, class, height, width int, body []byte) []byte {
	return matElement(miMatrix, slices.Concat(matElement(miUint32, pair(class, 0)), matElement(miInt32, pair(height, width)),
		matElement(miInt8, []byte(name)), body))
}

// matElement tags data, and pads them to a multiple of eight bytes.
func matElement(kind int, data []byte) []byte {
	return slices.Concat(pair(kind, len(data)), data, make([]byte, -len(data)&7))
}

func pair(a, b int) []byte {
	return little.AppendUint32(little.AppendUint32(nil, uint32(a)), uint32(b))
}
