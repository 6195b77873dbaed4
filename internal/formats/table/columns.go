package table

import "fmt"

// Label returns a column's label, or "".
func (f *Frame) Label(column int) string { return Row{Cells: f.Header}.Cell(column) }

// Cells returns a column as text.
func (f *Frame) Cells(column int) []string {
	cells := make([]string, len(f.Body))
	for k, row := range f.Body {
		cells[k] = row.Cell(column)
	}
	return cells
}

// Numbers returns a column, with NaN where a value is missing.
func (f *Frame) Numbers(column int) (values []float64, err error) {
	values = make([]float64, len(f.Body))
	for k, row := range f.Body {
		if values[k], err = f.number(row.Cell(column)); err != nil {
			return nil, fmt.Errorf("%s: %w", f.Place(row.Line, column), err)
		}
	}
	return values, nil
}

// Complexes is Numbers for a column that may hold complex ones.
func (f *Frame) Complexes(column int) ([]complex128, error) {
	values := make([]complex128, len(f.Body))
	for k, row := range f.Body {
		var ok bool
		if values[k], ok = parseComplex(plainSigns(row.Cell(column))); ok {
			continue
		}
		value, err := f.number(row.Cell(column))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Place(row.Line, column), err)
		}
		values[k] = complex(value, 0)
	}
	return values, nil
}

// IsText reports whether a column holds labels or remarks. A few words among
// numbers are typing errors.
func (f *Frame) IsText(column int) bool {
	lead := 0
	for _, row := range f.Body {
		if cell := row.Cell(column); looksNumeric(cell) {
			lead--
		} else if !isMissing(cell) {
			lead++
		}
	}
	return lead > 0
}
