// The kernels on complex vectors. gonum's package cmplxs says what each computes.
// A register holds two numbers, and VPERMILPD $5 swaps the parts of each.

#include "kernel_amd64.h"

// DOT sums products of like parts in one register, and of unlike parts in another.
#define DOT(at, a, b, like, unlike) \
	VMOVUPD     at(SI), a;  \
	VMOVUPD     at(DI), b;  \
	VFMADD231PD a, b, like; \
	VPERMILPD   $5, b, b;   \
	VFMADD231PD a, b, unlike

// func dotComplex(a, b []complex128) complex128
TEXT ·dotComplex(SB), NOSPLIT, $0-64
	UNLESS_VECTORISED(·dotComplexGo)
	MOVQ   a_base+0(FP), SI
	MOVQ   a_len+8(FP), CX
	MOVQ   b_base+24(FP), DI
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3

four:
	CMPQ CX, $4
	JLT  sum
	DOT(0, Y4, Y5, Y0, Y1)
	DOT(32, Y4, Y5, Y2, Y3)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $4, CX
	JMP  four

sum:
	VADDPD       Y2, Y0, Y0
	VADDPD       Y3, Y1, Y1
	VEXTRACTF128 $1, Y0, X2
	VEXTRACTF128 $1, Y1, X3
	VADDPD       X2, X0, X0
	VADDPD       X3, X1, X1

one:
	DECQ CX
	JLT  done
	DOT(0, X4, X5, X0, X1)
	ADDQ $16, SI
	ADDQ $16, DI
	JMP  one

done:
	VHADDPD X0, X0, X0
	VHSUBPD X1, X1, X1
	VMOVSD  X0, ret_real+48(FP)
	VMOVSD  X1, ret_imag+56(FP)
	VZEROUPPER
	RET

#define ADD_SCALED(sum, x, real, imaginary) \
	VMOVUPD     (DI), sum;         \
	VMOVUPD     (SI), x;           \
	VFMADD231PD x, real, sum;      \
	VPERMILPD   $5, x, x;          \
	VFMADD231PD x, imaginary, sum; \
	VMOVUPD     sum, (DI)

// func addScaledComplex(dst []complex128, alpha complex128, x []complex128)
TEXT ·addScaledComplex(SB), NOSPLIT, $0-64
	UNLESS_VECTORISED(·addScaledComplexGo)
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD alpha_real+24(FP), Y2
	VBROADCASTSD alpha_imag+32(FP), Y3
	MOVQ         x_base+40(FP), SI
	VXORPD       X0, X0, X0
	VADDSUBPD    Y3, Y0, Y3 // the imaginary part, negated where it makes real parts

two:
	CMPQ CX, $2
	JLT  one
	ADD_SCALED(Y0, Y1, Y2, Y3)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $2, CX
	JMP  two

one:
	DECQ CX
	JLT  done
	ADD_SCALED(X0, X1, X2, X3)

done:
	VZEROUPPER
	RET
