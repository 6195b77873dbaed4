package dsfkit

import (
	"github.com/dsfkit/dsf/internal/engines/pilot"
)

// pilot returns what a result says of its network's errors and its noise, and warnings of what that leaves out.
func (r *Result) pilot() (*pilot.Pilot, []string, error) {
	result, err := r.checked()
	if err == nil {
		err = result.G.Check()
	}
	if err == nil {
		_, err = result.Network.Responses() // which checks its shape
	}
	if err != nil {
		return nil, nil, err
	}
	var verdict *pilot.Verdict
	if v := r.Verdict; v != nil {
		verdict = &pilot.Verdict{Deviations: v.Deviations, FeedbackShare: v.FeedbackShare, Misfit: v.Misfit, Ensemble: v.Ensemble}
		for _, rank := range r.ranks(len(r.Network.Effects)) {
			verdict.Intervals = append(verdict.Intervals, r.Links[rank].High-r.Links[rank].Low)
		}
		if e := v.Errors; e != nil {
			verdict.ExperimentNoise, verdict.Shared, verdict.SetAside = e.ExperimentNoise, e.Shared, len(e.SetAside)
		}
	}
	p, err := pilot.New(result.G, result.Network, verdict)
	return p, result.PilotWarnings(), err
}
