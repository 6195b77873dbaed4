package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
)

const rig = "../../datasets/rig.csv"

var heaters = []string{"--input", "heater1=zone1", "--input", "heater2=zone2", "--input", "HEATER3=zone3"}

func TestARecordIsFittedSavedAndSimulated(t *testing.T) {
	folder := t.TempDir()
	fit, system, courses := filepath.Join(folder, "fit.json"), filepath.Join(folder, "oven.mat"), filepath.Join(folder, "courses.csv")
	status, stdout, stderr := dsfkitSays(t, append([]string{"reconstruct", rig, "--hold-out=0.25", "-o", fit, "--system", system, "--json"},
		heaters...)...)
	var got struct {
		Links []struct {
			Selected bool `json:"selected"`
			Gain     *struct {
				Value float64 `json:"value"`
				Low   float64 `json:"low"`
				High  float64 `json:"high"`
			} `json:"gain"`
		} `json:"links"`
		HeldOut struct{ Scores []struct{ Fit float64 } } `json:"held_out"`
	}
	if err := json.Unmarshal([]byte(stdout), &got); status != 0 || err != nil || got.HeldOut.Scores[0].Fit < 0.9 {
		t.Fatal(status, err, stderr)
	}
	for _, link := range got.Links {
		if (link.Gain != nil) != link.Selected || link.Selected && !(link.Gain.Low < link.Gain.Value && link.Gain.Value < link.Gain.High) {
			t.Errorf("%+v", link)
		}
	}
	_, stdout, _ = dsfkitSays(t, append([]string{"simulate", fit, rig}, heaters...)...)
	expectText(t, stdout, "median fit of 9", "zone3")
	inputs := writeFile(t, "new.csv", "time,u\n0,1\n1000,1\n")
	_, stdout, stderr = dsfkitSays(t, "simulate", system, inputs, "--input", "u=zone1", "-o", courses)
	expectText(t, stdout+stderr+readFile(t, courses), "Simulated from rest", "run,time,zone1,zone2,zone3\n1,0,0,0,0\n1,1000,17.")
}

func TestBadRecordsNameTheirPlace(t *testing.T) {
	lines := strings.SplitAfter(readFile(t, rig), "\n")
	for want, text := range map[string]string{
		"line 102, column 1: time runs backwards": strings.Join(lines[:101], "") + strings.Join(lines[1:], ""),
		"the record is too short":                 strings.Join(lines[:12], ""),
		`no one column is called "zone2"`:         strings.Replace(strings.Join(lines, ""), "zone2", "b", 1),
		"no column holds times":                   strings.Replace(strings.Join(lines, ""), "time (s)", "n", 1),
	} {
		status, _, stderr := dsfkitSays(t, append([]string{"reconstruct", writeFile(t, "r.csv", text)}, heaters...)...)
		if expectText(t, stderr, "r.csv", want); status != 1 {
			t.Error(want, status)
		}
	}
	_, _, stderr := dsfkitSays(t, "reconstruct", rig)
	expectText(t, stderr, "--input COLUMN=NODE")
}
