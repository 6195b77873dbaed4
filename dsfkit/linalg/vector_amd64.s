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

#define DOT(at, sum) \
	VMOVUPD     at(SI)(AX*8), Y4; \
	VFMADD231PD at(DI)(AX*8), Y4, sum

// func dotReal(a, b []float64) float64
TEXT ·dotReal(SB), NOSPLIT, $0-56
	UNLESS_VECTORISED(·dotRealGo)
	MOVQ   a_base+0(FP), SI
	MOVQ   a_len+8(FP), CX
	MOVQ   b_base+24(FP), DI
	XORQ   AX, AX
	VXORPD X0, X0, X0
	CMPQ   CX, $4
	JLT    one
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3

sixteen:
	LEAQ 16(AX), DX
	CMPQ DX, CX
	JGT  four
	DOT(0, Y0)
	DOT(32, Y1)
	DOT(64, Y2)
	DOT(96, Y3)
	MOVQ DX, AX
	JMP  sixteen

four:
	LEAQ 4(AX), DX
	CMPQ DX, CX
	JGT  sum
	DOT(0, Y0)
	MOVQ DX, AX
	JMP  four

sum:
	VADDPD       Y1, Y0, Y0
	VADDPD       Y3, Y2, Y2
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	VZEROUPPER

one:
	CMPQ        AX, CX
	JGE         done
	VMOVSD      (SI)(AX*8), X4
	VFMADD231SD (DI)(AX*8), X4, X0
	INCQ        AX
	JMP         one

done:
	VMOVSD X0, ret+48(FP)
	RET

#define ADD_SCALED(at) \
	VMOVUPD     at(DI)(AX*8), Y0;     \
	VFMADD231PD at(SI)(AX*8), Y1, Y0; \
	VMOVUPD     Y0, at(DI)(AX*8)

// func addScaledReal(dst []float64, alpha float64, x []float64)
TEXT ·addScaledReal(SB), NOSPLIT, $0-56
	UNLESS_VECTORISED(·addScaledRealGo)
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD alpha+24(FP), Y1
	MOVQ         x_base+32(FP), SI
	XORQ         AX, AX

twelve:
	LEAQ 12(AX), DX
	CMPQ DX, CX
	JGT  four
	ADD_SCALED(0)
	ADD_SCALED(32)
	ADD_SCALED(64)
	MOVQ DX, AX
	JMP  twelve

four:
	LEAQ 4(AX), DX
	CMPQ DX, CX
	JGT  one
	ADD_SCALED(0)
	MOVQ DX, AX
	JMP  four

one:
	CMPQ        AX, CX
	JGE         done
	VMOVSD      (DI)(AX*8), X0
	VFMADD231SD (SI)(AX*8), X1, X0
	VMOVSD      X0, (DI)(AX*8)
	INCQ        AX
	JMP         one

done:
	VZEROUPPER
	RET
