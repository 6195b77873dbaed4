package reading

import (
	"strings"
	"testing"
)

func TestMIDASAsCellNOptRWritesIt(t *testing.T) {
	const file = "TR:one:CellLine,TR:two:CellLine,TR:NOCYTO:Stimuli,TR:egf:Stimuli,TR:mek:Inhibitors,TR:pi3ki," +
		"DA:pMEK,DA:erk,DV:pMEK,DV:erk\r" +
		"1,0,1,0,0,0,0,0,0,0\r1,0,0,1,0,0,30,30,1,2\r1,0,0,1,1,0,30,30,NaN,3\r1,0,0,2,0,1,30,30,4,5\r1,0,0,1,0,0,10,10,6,7\r" +
		"0,1,0,1,0,0,0,0,8,9\r0,1,0,1,0,0,30,30,10,11\r"
	expectStated(t, Options{}, file, "", "",
		"one[pMEK erk pi3k] [{egf:Stimuli []} {mek:Inhibitors [{0 block}]} {pi3ki [{2 block}]}]\n[{0 1}] control 0 [1 2 NaN]",
		"[{0 2} {2 1}] control 0 [4 5 NaN]", "Warning: Only time 30 was used",
		"two[pMEK erk] [{egf:Stimuli []}]\n[{0 1}] control 1 [10 11]\n[] control 1 [8 9]")
	expectStated(t, Options{Context: "one", Until: 10}, file, "", "", "[{0 1}] control 0 [6 7")
	expectStated(t, Options{Context: "one"}, file, "", "perturbation,node\npi3ki,erk\n", "{pi3ki [{1 push}]}")
}

func TestMIDASAsSTASNetWritesIt(t *testing.T) {
	const want = "[A B C] [{S []} {Bi [{1 block}]}]\n[] control 1 [10 20 1]\n[{0 1}] control 1 [30 40 1]\n[{0 1} {1 1}] control 1 [50 60 1]\n"
	for _, file := range []string{
		"ID.type,TR:S,TR:Bi,DA:ALL,DV:A,DV:B,DV:C\nblank,0,0,0,1,1,1\nc,0,0,0,10,20,1\nt,1,0,0,30,40,1\nt,1,1,0,50,60,1\n",
		"stimulator\tinhibitor\ttype\tA\tB\tC\nBSA\tDMSO\tc\t10\t20\t1\nS\tDMSO\tt\t30\t40\t1\nS\tB\tt\t50\t60\t1\n\t\tblank\t1\t1\t1\n",
	} {
		expectStated(t, Options{}, file, "", "", want, "1 blank left out", "the readings of C never rise clearly above the blanks")
	}
}

func TestBadMIDASNamesItsLine(t *testing.T) {
	const header = "ID:type,TR:a:CellLine,TR:b:CellLine,TR:S,DA:ALL,DV:A,DV:B\nt,1,0,1,5,1,2\n"
	for line, want := range map[string]string{
		"control,1,0,1,5,1,2": "line 3: the sample is marked as a control, but was given S",
		"t,1,1,1,5,1,2":       "line 3: the sample is of both a and b",
		"t,1,0,,5,1,2":        "line 3, column 4: the dose of S is missing",
		"t,1,0,1,,1,2":        "line 3: the time of A is missing",
		"c,1,0,0,5,1,NA":      "line 2: no control of this sample has a value for B",
	} {
		if _, err := stated(Options{}, header+line, "", ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %s", err, want)
		}
	}
}
