package reading

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
)

// unit is one of time, in seconds, or of frequency, in rad/s.
type unit struct {
	name  string
	spelt *regexp.Regexp
	size  float64
}

func newUnit(name, spellings string, size float64) unit {
	return unit{name, regexp.MustCompile(`^(` + spellings + `)$`), size}
}

const minutes, radiansPerSecond = "minutes", "rad/s"

var units = map[string][]unit{
	timeRole: {
		newUnit("milliseconds", `ms|(?i:msec|milliseconds?)`, 1e-3), newUnit("seconds", `(?i:s|secs?|seconds?)`, 1),
		newUnit(minutes, `(?i:m|mins?|minutes?|')`, 60), newUnit("hours", `(?i:h|hrs?|hours?|hp[it])`, 3600),
		newUnit("days", `(?i:d|days?)`, 86400), newUnit("weeks", `(?i:wks?|weeks?)`, 604800),
	},
	frequencyRole: {
		newUnit("MHz", `MHz`, 2e6*math.Pi), newUnit("mHz", `(?i:mhz)`, 2e-3*math.Pi), newUnit("kHz", `(?i:khz)`, 2e3*math.Pi),
		newUnit("µHz", `(?i:[uµμ]hz)`, 2e-6*math.Pi), newUnit("Hz", `(?i:hz|hertz)`, 2*math.Pi),
		newUnit("cycles a minute", `(?i:[rc]pm|cycles?/min)`, 2*math.Pi/60),
		newUnit("cycles an hour", `(?i:cph|cycles?/h(ou)?r?)`, 2*math.Pi/3600),
		newUnit("rad/min", `(?i:rad/min)`, 1.0/60), newUnit("rad/h", `(?i:rad/h(ou)?r?)`, 1.0/3600),
		newUnit(radiansPerSecond, `(?i:rad/s(ec)?)`, 1),
	},
}

func unitCalled(role, text string) (unit, bool) {
	k := slices.IndexFunc(units[role], func(u unit) bool { return u.name == text || u.spelt.MatchString(text) })
	if k < 0 {
		return unit{}, false
	}
	return units[role][k], true
}

// unitIn finds one among the words of a column's label.
func unitIn(role, label string) unit {
	for _, word := range strings.FieldsFunc(label, func(r rune) bool { return !inWord(r) && r != '/' }) {
		if u, found := unitCalled(role, word); found {
			return u
		}
	}
	return unit{}
}

// quantity is a cell's number, with the unit that the cell gives it. A stamp counts from some fixed day.
type quantity struct {
	amount           float64
	unit             unit
	isClock, isStamp bool
}

var (
	numberAndUnit = regexp.MustCompile(`^[tT]?([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)[ _]?(\D*)$`)
	unitAndNumber = regexp.MustCompile(`^(\pL+)[ _]?([\d.,]+)$`)
	clock         = regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]?\d(?:\.\d+)?))?$`)
)

// parseQuantity reads 5, 5min, 1.5 h, day 3, 0:05 and 2024-05-01 09:05.
func parseQuantity(cell, role string) (q quantity, ok bool) {
	minute, _ := unitCalled(timeRole, minutes)
	if stamp, isStamp := table.Stamp(cell); isStamp && role == timeRole {
		return quantity{amount: float64(stamp.UnixMilli()) / 60000, unit: minute, isStamp: true}, true
	}
	if parts := clock.FindStringSubmatch(cell); parts != nil && role == timeRole {
		amounts := list.Map(parts[1:], func(part string) float64 { amount, _ := table.Number(part); return amount })
		return quantity{amount: 60*amounts[0] + amounts[1] + amounts[2]/60, unit: minute, isClock: true}, true
	}
	parts := numberAndUnit.FindStringSubmatch(cell)
	if turned := unitAndNumber.FindStringSubmatch(cell); parts == nil && turned != nil {
		parts = []string{cell, turned[2], turned[1]}
	}
	if parts == nil {
		return q, false
	}
	amount, isNumber := table.Number(parts[1])
	u, isUnit := unitCalled(role, parts[2])
	return quantity{amount: amount, unit: u}, isNumber && !math.IsInf(amount, 0) && (isUnit || parts[2] == "")
}

func holdsQuantities(cells []string, role string) bool {
	cells = cells[:min(len(cells), 100)]
	return 2*list.Count(cells, func(cell string) bool { _, ok := parseQuantity(cell, role); return ok }) > len(cells)
}

// axis is a column of times or frequencies. Stamps are times of day, which say nothing of when the step was.
type axis struct {
	points    []float64
	areStamps bool
}

// axisOf gives frequencies in rad/s, and times in the unit of the first file that has one.
func (r *Reader) axisOf(f *table.Frame, column int, role string) (a axis, err error) {
	from := unitIn(role, f.Label(column))
	if a.points, err = f.Numbers(column); err != nil {
		a, from, err = quantitiesOf(f, column, role, from)
	}
	if k := slices.IndexFunc(a.points, math.IsNaN); k >= 0 {
		err = fmt.Errorf("%s: the time or frequency is missing; fill it in, or delete the line", f.Place(f.Body[k].Line, column))
	}
	if err != nil || from.name == "" {
		return a, err
	}
	said := fmt.Sprintf("%s: frequencies in %s were turned into rad/s.", f.File, from.name)
	to, _ := unitCalled(frequencyRole, radiansPerSecond)
	if role == timeRole {
		r.timeUnit = cmp.Or(r.timeUnit, from.name)
		to, _ = unitCalled(timeRole, r.timeUnit)
		said = fmt.Sprintf("%s: times are in %s.", f.File, to.name)
	}
	for k := range a.points {
		a.points[k] *= from.size / to.size
	}
	if from.name != radiansPerSecond && !slices.Contains(f.Notes, said) {
		f.Notes = append(f.Notes, said)
	}
	return a, nil
}

// quantitiesOf reads cells that have units of their own. It gives them in the unit of the label, or else in the one that most have.
func quantitiesOf(f *table.Frame, column int, role string, ofLabel unit) (a axis, common unit, err error) {
	x := f.Factor(column)
	refuse := func(level int, cause string) error {
		return fmt.Errorf("%s: %.40q %s", f.Place(f.Body[slices.Index(x.Cells(), x.Levels[level])].Line, column), x.Levels[level], cause)
	}
	quantities, votes := make([]quantity, len(x.Levels)), map[string]int{}
	for k, cell := range x.Levels {
		q, ok := parseQuantity(cell, role)
		if !ok {
			return a, common, refuse(k, "is no "+role+"; write a number, perhaps with a unit such as min or Hz, or a time as 2024-05-01 09:30")
		}
		if quantities[k], votes[q.unit.name] = q, votes[q.unit.name]+1; q.unit.name != "" &&
			(common.name == "" || votes[q.unit.name] > votes[common.name]) {
			common = q.unit
		}
	}
	if ofLabel.name != "" {
		common = ofLabel
	}
	amounts := make([]float64, len(quantities))
	for k, q := range quantities {
		if q.isStamp != quantities[0].isStamp || q.unit.name == "" && ofLabel.name == "" && common.name != "" && q.amount != 0 {
			return a, common, refuse(k, "is not written like the others, so its unit is unknown; give all a unit, or none")
		}
		if amounts[k] = q.amount; q.unit.name != "" {
			amounts[k] = q.amount * (q.unit.size / common.size)
		}
	}
	a.points = list.Map(x.Codes, func(code int32) float64 { return amounts[code] })
	a.areStamps = quantities[0].isStamp || quantities[0].isClock && 2*slices.Min(amounts) > slices.Max(amounts)
	return a, common, nil
}

const magnitudeNames = `mag(nitude)?|gain|amp(litude)?|abs|modulus`

var (
	inDecibels     = regexp.MustCompile(`(?i)(^|\PL)(db|decibels?)(\PL|$)`)
	inDegrees      = regexp.MustCompile(`(?i)deg|°`)
	inRadians      = regexp.MustCompile(`(?i)rad`)
	magnitudeLabel = labelled(`(` + magnitudeNames + `)([ _.-]db)?`)
)

// complexValues reads frequency responses: complex, in two parts, or as magnitude and phase.
func (l *longTable) complexValues(column int) ([]complex128, error) {
	values, err := l.Complexes(column)
	label := l.Label(column)
	switch {
	case err != nil:
		return nil, err
	case l.has(phaseRole):
		return l.fromPolar(label, values)
	case l.has(imaginaryRole):
		imaginary, err := l.Numbers(l.roles[imaginaryRole])
		for k, part := range imaginary {
			values[k] += complex(0, part)
		}
		return values, err
	case magnitudeLabel.MatchString(label) && !slices.ContainsFunc(values, func(z complex128) bool { return imag(z) != 0 }),
		inDecibels.MatchString(label):
		return nil, fmt.Errorf("%s: %q is a magnitude, which gives no network without its phase; "+
			"add a column called phase (deg), or name it with %s", l.File, label, phraseColumn(phaseRole))
	}
	return values, nil
}

func (l *longTable) fromPolar(label string, magnitudes []complex128) ([]complex128, error) {
	phases, err := l.Numbers(l.roles[phaseRole])
	if err != nil {
		return nil, err
	}
	areDecibels, size := inDecibels.MatchString(label), "plain magnitudes"
	switch {
	case areDecibels:
		size = "decibels, by their label"
	case slices.ContainsFunc(magnitudes, func(z complex128) bool { return real(z) < 0 }):
		areDecibels, size = true, "decibels, since some are negative"
	}
	turn, angle := 360.0, "degrees, by their label"
	switch phaseLabel := l.Label(l.roles[phaseRole]); {
	case inDegrees.MatchString(phaseLabel):
	case inRadians.MatchString(phaseLabel):
		turn, angle = 2*math.Pi, "radians, by their label"
	case slices.ContainsFunc(phases, func(phase float64) bool { return math.Abs(phase) > 8*math.Pi }):
		angle = "degrees, since some are too large for radians"
	default:
		turn, angle = 2*math.Pi, "radians"
		l.sayf(guess, "it is a guess that the phases are in radians; label their column phase (rad) or phase (deg).")
	}
	l.sayf(note, "the values are %s, and the phases are %s.", size, angle)
	for k, z := range magnitudes {
		magnitude := real(z)
		if areDecibels {
			magnitude = math.Pow(10, magnitude/20)
		}
		if math.IsInf(magnitude, 0) {
			return nil, fmt.Errorf("%s: %g decibels are too many; correct them, or say in the label that they are none", l.Line(l.Body[k]), real(z))
		}
		magnitudes[k] = cmplx.Rect(magnitude, 2*math.Pi*phases[k]/turn)
	}
	return magnitudes, nil
}
