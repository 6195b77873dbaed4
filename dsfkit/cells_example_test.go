package dsfkit_test

import (
	"fmt"

	"github.com/dsfkit/dsf/dsfkit"
)

func ExampleKeep() {
	// In one cell:
	dsfkit.Keep("study", dsfkit.Must(dsfkit.RunStudy()))

	// In any later one:
	study := dsfkit.Recall[*dsfkit.Study]("study")
	fmt.Println(study)
}

func ExampleUntilStopped() {
	study := dsfkit.Must(dsfkit.RunStudyWith(dsfkit.UntilStopped(), dsfkit.StudyOptions{Systems: 2}))
	fmt.Println(study.Problems, "of", study.Planned)
	// Output: 102 of 102
}
