package dsfkit

import (
	"encoding/json"
	"fmt"
	"math/cmplx"
)

// Spectrum holds one value per frequency; at steady state, one real value.
type Spectrum []complex128

// Peak returns the largest magnitude over the frequencies.
func (s Spectrum) Peak() float64 {
	peak := 0.0
	for _, z := range s {
		peak = max(peak, cmplx.Abs(z))
	}
	return peak
}

type spectrumParts struct {
	Re []float64 `json:"re"`
	Im []float64 `json:"im"`
}

// MarshalJSON writes {"re": […], "im": […]}.
func (s Spectrum) MarshalJSON() ([]byte, error) {
	var parts spectrumParts
	for _, z := range s {
		parts.Re, parts.Im = append(parts.Re, real(z)), append(parts.Im, imag(z))
	}
	return json.Marshal(parts)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (s *Spectrum) UnmarshalJSON(text []byte) error {
	var parts spectrumParts
	if err := json.Unmarshal(text, &parts); err != nil {
		return err
	}
	if len(parts.Re) != len(parts.Im) {
		return fmt.Errorf("a spectrum has %d real and %d imaginary parts; they must pair up", len(parts.Re), len(parts.Im))
	}
	*s = nil
	for f, re := range parts.Re {
		*s = append(*s, complex(re, parts.Im[f]))
	}
	return nil
}
