#include "vectorised_amd64.h"

#define DOT(at, sum) \
	VMOVUPD     at(SI)(AX*8), Y4; \
	VFMADD231PD at(DI)(AX*8), Y4, sum

// func Dot(a, b []float64) float64
TEXT ·Dot(SB), NOSPLIT, $0-56
	UNLESS_VECTORISED(·dotGo)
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

// func AddScaled(dst []float64, alpha float64, x []float64)
TEXT ·AddScaled(SB), NOSPLIT, $0-56
	UNLESS_VECTORISED(·addScaledGo)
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

#define DOTS(row, sum) VFMADD231PD (row)(AX*8), Y4, sum
#define LAST_DOTS(row, sum) \
	VMASKMOVPD  (row)(AX*8), Y6, Y5; \
	VFMADD231PD Y5, Y4, sum

// func dotsByFour(dst []float64, rows [][]float64, x []float64)
TEXT ·dotsByFour(SB), NOSPLIT, $0-72
	UNLESS_VECTORISED(·dotsGo)
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), BX
	MOVQ    rows_base+24(FP), DX
	MOVQ    x_base+48(FP), SI
	MOVQ    x_len+56(FP), CX
	MOVQ    CX, AX
	ANDQ    $3, AX
	SUBQ    AX, CX
	NEGQ    AX
	LEAQ    masks<>+32(SB), R8
	VMOVUPD (R8)(AX*8), Y6     // selects the entries past the last whole four

rows:
	TESTQ  BX, BX
	JEQ    done
	MOVQ   (DX), R8
	MOVQ   24(DX), R9
	MOVQ   48(DX), R10
	MOVQ   72(DX), R11
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3
	XORQ   AX, AX

four:
	CMPQ    AX, CX
	JGE     last
	VMOVUPD (SI)(AX*8), Y4
	DOTS(R8, Y0)
	DOTS(R9, Y1)
	DOTS(R10, Y2)
	DOTS(R11, Y3)
	ADDQ    $4, AX
	JMP     four

last:
	VMASKMOVPD (SI)(AX*8), Y6, Y4
	LAST_DOTS(R8, Y0)
	LAST_DOTS(R9, Y1)
	LAST_DOTS(R10, Y2)
	LAST_DOTS(R11, Y3)
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x21, Y2, Y0, Y1
	VBLENDPD   $12, Y2, Y0, Y0
	VADDPD     Y1, Y0, Y0
	VMOVUPD    Y0, (DI)
	ADDQ       $32, DI
	ADDQ       $96, DX
	SUBQ       $4, BX
	JMP        rows

done:
	VZEROUPPER
	RET

DATA  masks<>+0(SB)/8, $-1
DATA  masks<>+8(SB)/8, $-1
DATA  masks<>+16(SB)/8, $-1
DATA  masks<>+24(SB)/8, $-1
GLOBL masks<>(SB), RODATA|NOPTR, $64

// func AddProducts(dst []float64, alpha float64, x, y []float64)
TEXT ·AddProducts(SB), NOSPLIT, $0-80
	UNLESS_VECTORISED(·addProductsGo)
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD alpha+24(FP), Y1
	MOVQ         x_base+32(FP), SI
	MOVQ         y_base+56(FP), BX
	XORQ         AX, AX

four:
	LEAQ        4(AX), DX
	CMPQ        DX, CX
	JGT         one
	VMULPD      (SI)(AX*8), Y1, Y2
	VMOVUPD     (DI)(AX*8), Y0
	VFMADD231PD (BX)(AX*8), Y2, Y0
	VMOVUPD     Y0, (DI)(AX*8)
	MOVQ        DX, AX
	JMP         four

one:
	CMPQ        AX, CX
	JGE         done
	VMULSD      (SI)(AX*8), X1, X2
	VMOVSD      (DI)(AX*8), X0
	VFMADD231SD (BX)(AX*8), X2, X0
	VMOVSD      X0, (DI)(AX*8)
	INCQ        AX
	JMP         one

done:
	VZEROUPPER
	RET

// func Multiply(dst, x, y []float64)
TEXT ·Multiply(SB), NOSPLIT, $0-72
	UNLESS_VECTORISED(·multiplyGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), BX
	XORQ AX, AX

four:
	LEAQ    4(AX), DX
	CMPQ    DX, CX
	JGT     one
	VMOVUPD (SI)(AX*8), Y0
	VMULPD  (BX)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	MOVQ    DX, AX
	JMP     four

one:
	CMPQ   AX, CX
	JGE    done
	VMOVSD (SI)(AX*8), X0
	VMULSD (BX)(AX*8), X0, X0
	VMOVSD X0, (DI)(AX*8)
	INCQ   AX
	JMP    one

done:
	VZEROUPPER
	RET

#define WEIGHTED_SQUARE(at, sum) \
	VMOVUPD     at(SI)(AX*8), Y4;     \
	VMULPD      at(DI)(AX*8), Y4, Y5; \
	VFMADD231PD Y5, Y4, sum

// func WeightedSquares(x, weights []float64) float64
TEXT ·WeightedSquares(SB), NOSPLIT, $0-56
	UNLESS_VECTORISED(·weightedSquaresGo)
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   weights_base+24(FP), DI
	XORQ   AX, AX
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2

twelve:
	LEAQ 12(AX), DX
	CMPQ DX, CX
	JGT  sum
	WEIGHTED_SQUARE(0, Y0)
	WEIGHTED_SQUARE(32, Y1)
	WEIGHTED_SQUARE(64, Y2)
	MOVQ DX, AX
	JMP  twelve

sum:
	VADDPD       Y1, Y0, Y0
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
	VMULSD      (DI)(AX*8), X4, X5
	VFMADD231SD X5, X4, X0
	INCQ        AX
	JMP         one

done:
	VMOVSD X0, ret+48(FP)
	RET

// func AddMisfits(dst []float64, alpha float64, x, y, weights []float64)
TEXT ·AddMisfits(SB), NOSPLIT, $0-104
	UNLESS_VECTORISED(·addMisfitsGo)
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD alpha+24(FP), Y1
	MOVQ         x_base+32(FP), SI
	MOVQ         y_base+56(FP), BX
	MOVQ         weights_base+80(FP), R8
	XORQ         AX, AX

four:
	LEAQ        4(AX), DX
	CMPQ        DX, CX
	JGT         one
	VMOVUPD     (SI)(AX*8), Y2
	VSUBPD      (BX)(AX*8), Y2, Y2
	VMULPD      (R8)(AX*8), Y1, Y3
	VFMADD213PD (DI)(AX*8), Y3, Y2
	VMOVUPD     Y2, (DI)(AX*8)
	MOVQ        DX, AX
	JMP         four

one:
	CMPQ        AX, CX
	JGE         done
	VMOVSD      (SI)(AX*8), X2
	VSUBSD      (BX)(AX*8), X2, X2
	VMULSD      (R8)(AX*8), X1, X3
	VFMADD213SD (DI)(AX*8), X3, X2
	VMOVSD      X2, (DI)(AX*8)
	INCQ        AX
	JMP         one

done:
	VZEROUPPER
	RET
