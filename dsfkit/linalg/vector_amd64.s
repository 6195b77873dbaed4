// The kernels on vectors. kernel.go and gonum's package floats say what each computes.

#include "kernel_amd64.h"

// func addCosts(costs, x, diagonal []float64, weight float64) float64
TEXT ·addCosts(SB), NOSPLIT, $0-88
	UNLESS_VECTORISED(·addCostsGo)
	MOVQ         costs_base+0(FP), DI
	MOVQ         x_base+24(FP), SI
	MOVQ         diagonal_base+48(FP), BX
	VBROADCASTSD weight+72(FP), Y15
	MOVQ         $0x7FF0000000000000, AX // +Inf
	VMOVQ        AX, X14
	VBROADCASTSD X14, Y14
	XORQ         AX, AX

four:
	CMPQ    AX, costs_len+8(FP)
	JGE     done
	VMOVUPD (SI)(AX*8), Y0
	VMULPD  Y0, Y0, Y0
	VMULPD  Y15, Y0, Y0
	VDIVPD  (BX)(AX*8), Y0, Y0
	VADDPD  (DI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	VMINPD  Y14, Y0, Y14
	ADDQ    $4, AX
	JMP     four

done:
	VEXTRACTF128 $1, Y14, X0
	VMINPD       X14, X0, X0
	VUNPCKHPD    X0, X0, X1
	VMINSD       X1, X0, X0
	VMOVSD       X0, ret+80(FP)
	VZEROUPPER
	RET

// func index(x []float64, value float64) int
TEXT ·index(SB), NOSPLIT, $0-40
	UNLESS_VECTORISED(·indexGo)
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD value+24(FP), Y15
	LEAQ         -8(CX), DX
	XORQ         AX, AX

eight:
	CMPQ      AX, DX
	JGT       one
	VCMPPD    $0, (SI)(AX*8), Y15, Y0
	VCMPPD    $0, 32(SI)(AX*8), Y15, Y1
	VORPD     Y1, Y0, Y0
	VMOVMSKPD Y0, BX
	TESTL     BX, BX
	JNE       one
	ADDQ      $8, AX
	JMP       eight

one:
	CMPQ     AX, CX
	JGE      absent
	VUCOMISD (SI)(AX*8), X15
	JNE      next
	JPC      done

next:
	INCQ AX
	JMP  one

absent:
	MOVQ $-1, AX

done:
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET
