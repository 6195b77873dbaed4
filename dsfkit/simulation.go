package dsfkit

import (
	"context"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/dynamics"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/words"
)

// Simulation is a system's courses under the inputs of some runs. Its JSON form is what "dsfkit simulate --json" prints.
type Simulation struct {
	// Format is the version of the JSON form.
	Format int      `json:"format"`
	Nodes  []string `json:"nodes"`
	Runs   []Run    `json:"runs"`
	// Courses holds each node's, by run.
	Courses []map[string]Series `json:"courses"`
	// Scores has an entry for each node whose readings vary.
	Scores []Score `json:"scores,omitempty"`
	// Drift is the degree of the polynomial that was fitted to each run's readings, beside the simulation.
	Drift    int      `json:"drift,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// Score is how well a simulation follows a node's readings. Fit is 1 less the RMSE over their standard deviation.
type Score struct {
	Node string  `json:"node"`
	RMSE float64 `json:"rmse"`
	Fit  float64 `json:"fit"`
}

// Simulate drives the system by the inputs of runs. A run without readings starts from rest, and its courses are changes from
// there. For one with readings, the levels and the first state are those that suit them best, and the courses are scored.
func (s *System) Simulate(runs ...Run) (*Simulation, error) {
	return s.simulate(runs, dynamics.Setting{})
}

// Simulate is [System.Simulate] for the fitted network, with the drift that the fit allowed. Without runs, it takes those of the data.
func (r *Result) Simulate(runs ...Run) (*Simulation, error) {
	system, err := r.System()
	if err != nil {
		return nil, err
	}
	if len(runs) == 0 {
		runs = r.Data.Runs
	}
	s, err := system.simulate(runs, dynamics.Setting{Drift: r.Network.Dynamics.Drift, Ramps: r.Network.Dynamics.Ramps})
	if err == nil {
		s.Warnings = list.Copy(r.Warnings)
	}
	return s, err
}

func (s *System) simulate(runs []Run, setting dynamics.Setting) (*Simulation, error) {
	if _, err := s.checked(); err != nil {
		return nil, err
	}
	records, err := checkedRecords(s.Nodes, runs)
	if err != nil {
		return nil, err
	}
	courses, err := dynamics.Simulate(context.Background(), s.A, s.B, records, setting)
	if err != nil {
		return nil, err
	}
	records = list.Map(records, func(r experiment.Record) experiment.Record { return r.Cut(0, len(r.Times)) })
	simulation := &Simulation{Format: simulationFormat, Nodes: slices.Clone(s.Nodes), Runs: newRuns(s.Nodes, records), Drift: setting.Drift}
	simulation.Courses = list.Map(courses, func(course [][]float64) map[string]Series { return seriesByNode(s.Nodes, course) })
	for i, node := range s.Nodes {
		if rmse, fit, ok := dynamics.Score(records, courses, i); ok {
			simulation.Scores = append(simulation.Scores, Score{node, rmse, fit})
		}
	}
	return simulation, nil
}

func (s *Simulation) checked() (*words.Simulation, error) {
	damaged := errDamaged("simulation", "Simulate")
	if s == nil || len(s.Runs) != len(s.Courses) {
		return nil, damaged
	}
	if _, err := checkedRecords(s.Nodes, s.Runs); err != nil {
		return nil, damaged
	}
	plain := &words.Simulation{Runs: len(s.Runs), Drift: s.Drift}
	for k, run := range s.Runs {
		if slices.ContainsFunc(s.Nodes, func(node string) bool { return len(s.Courses[k][node]) != len(run.Times) }) {
			return nil, damaged
		}
		plain.Samples += len(run.Times)
	}
	plain.Scores = list.Map(s.Scores, func(score Score) words.NodeScore { return words.NodeScore(score) })
	return plain, nil
}

func (s *Simulation) warnings() []string { return s.Warnings }

// Summary says what was simulated, and how well it follows any readings.
func (s *Simulation) Summary() string {
	return summarise("simulation", s.checked, (*words.Simulation).Summary, s.warnings)
}

// Tables lays out the scores.
func (s *Simulation) Tables() []Table {
	return tabulate(s.checked, (*words.Simulation).Tables, s.warnings)
}

// String returns the summary, the table and the warnings.
func (s *Simulation) String() string { return inBrief(s) }
