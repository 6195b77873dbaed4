// The kernels on strips. kernel.go says what each computes. A row of a strip is
// 96 bytes, or three registers.

#include "kernel_amd64.h"

#define ZERO(r0, r1, r2) \
	VXORPD r0, r0, r0; \
	VXORPD r1, r1, r1; \
	VXORPD r2, r2, r2

// ACCUMULATE adds one factor times the strip's row in Y12–Y14 to a row of the tile.
#define ACCUMULATE(factors, r0, r1, r2) \
	VBROADCASTSD (factors)(AX*1), Y15; \
	VFMADD231PD  Y12, Y15, r0;         \
	VFMADD231PD  Y13, Y15, r1;         \
	VFMADD231PD  Y14, Y15, r2

#define TILE_STEP(at) \
	VMOVUPD at+0(BX), Y12;        \
	VMOVUPD at+32(BX), Y13;       \
	VMOVUPD at+64(BX), Y14;       \
	ACCUMULATE(R8, Y0, Y1, Y2);   \
	ACCUMULATE(R9, Y3, Y4, Y5);   \
	ACCUMULATE(R10, Y6, Y7, Y8);  \
	ACCUMULATE(R11, Y9, Y10, Y11); \
	ADDQ    R12, AX

// These take the place of a row's slice header in c.
#define PREFETCH_ROW(header) \
	MOVQ       header(DI), AX; \
	PREFETCHT0 (AX)(R13*8);    \
	PREFETCHT0 88(AX)(R13*8)

#define PREFETCH_TILE(header) \
	PREFETCH_ROW(header);    \
	PREFETCH_ROW(header+24); \
	PREFETCH_ROW(header+48); \
	PREFETCH_ROW(header+72)

#define SUBTRACT_ROW(header, r0, r1, r2) \
	MOVQ    header(DI), AX;  \
	LEAQ    (AX)(R13*8), AX; \
	VMOVUPD (AX), Y12;       \
	VMOVUPD 32(AX), Y13;     \
	VMOVUPD 64(AX), Y14;     \
	VSUBPD  r0, Y12, Y12;    \
	VSUBPD  r1, Y13, Y13;    \
	VSUBPD  r2, Y14, Y14;    \
	VMOVUPD Y12, (AX);       \
	VMOVUPD Y13, 32(AX);     \
	VMOVUPD Y14, 64(AX)

// With AVX-512 two rows fill three registers: the first eight entries of each, and the last four of both.
// Every entry gets the same operations in the same order as with AVX2, and so the same result.
#define ZERO_PAIR(upper, lower, ends) \
	VPXORQ upper, upper, upper; \
	VPXORQ lower, lower, lower; \
	VPXORQ ends, ends, ends

// ACCUMULATE_PAIR has the start of the strip's row in Z12, its end twice in Z13, and the high half of a register in K1.
#define ACCUMULATE_PAIR(upperFactors, lowerFactors, upper, lower, ends) \
	VBROADCASTSD (upperFactors)(AX*1), Z16; \
	VBROADCASTSD (lowerFactors)(AX*1), Z17; \
	VBLENDMPD    Z17, Z16, K1, Z18;         \
	VFMADD231PD  Z12, Z16, upper;           \
	VFMADD231PD  Z12, Z17, lower;           \
	VFMADD231PD  Z13, Z18, ends

// SUBTRACT_WIDE takes the last four entries from one half of a register.
#define SUBTRACT_WIDE(header, start, half, ends) \
	MOVQ          header(DI), AX;  \
	LEAQ          (AX)(R13*8), AX; \
	VEXTRACTF64X4 half, ends, Y14; \
	VMOVUPD       (AX), Z12;       \
	VMOVUPD       64(AX), Y13;     \
	VSUBPD        start, Z12, Z12; \
	VSUBPD        Y14, Y13, Y13;   \
	VMOVUPD       Z12, (AX);       \
	VMOVUPD       Y13, 64(AX)

#define SUBTRACT_PAIR(header, upper, lower, ends) \
	SUBTRACT_WIDE(header, upper, $0, ends); \
	SUBTRACT_WIDE(header+24, lower, $1, ends)

// func subtractTiles(c [][]float64, cFrom int, a [][]float64, aFrom, aStep int, strip []float64)
TEXT ·subtractTiles(SB), NOSPLIT, $0-96
	UNLESS_VECTORISED(·subtractTilesGo)
	MOVQ  c_base+0(FP), DI
	MOVQ  cFrom+24(FP), R13
	MOVQ  a_base+32(FP), SI
	MOVQ  aStep+64(FP), R12
	SHLQ  $3, R12
	CMPB  ·hasAVX512(SB), $0
	JEQ   narrow
	CMPQ  strip_len+80(FP), $0
	JEQ   done
	MOVL  $0xF0, AX
	KMOVW AX, K1

	// This takes two tiles at a time. It counts the rows down in c_len, for want of a register.
twoTiles:
	CMPQ c_len+8(FP), $8
	JLT  narrow
	SUBQ $8, c_len+8(FP)
	PREFETCH_TILE(0)
	PREFETCH_TILE(96)
	MOVQ (SI), R8
	MOVQ 24(SI), R9
	MOVQ 48(SI), R10
	MOVQ 72(SI), R11
	MOVQ 96(SI), R13
	MOVQ 120(SI), R14
	MOVQ 144(SI), R15
	MOVQ 168(SI), DX
	MOVQ aFrom+56(FP), AX
	SHLQ $3, AX
	MOVQ strip_base+72(FP), BX
	MOVQ strip_len+80(FP), CX
	ZERO_PAIR(Z0, Z1, Z2)
	ZERO_PAIR(Z3, Z4, Z5)
	ZERO_PAIR(Z6, Z7, Z8)
	ZERO_PAIR(Z9, Z10, Z11)

	PCALIGN $64
wideStep:
	VMOVUPD         (BX), Z12
	VBROADCASTF64X4 64(BX), Z13
	ACCUMULATE_PAIR(R8, R9, Z0, Z1, Z2)
	ACCUMULATE_PAIR(R10, R11, Z3, Z4, Z5)
	ACCUMULATE_PAIR(R13, R14, Z6, Z7, Z8)
	ACCUMULATE_PAIR(R15, DX, Z9, Z10, Z11)
	ADDQ            R12, AX
	ADDQ            $96, BX
	SUBQ            $12, CX
	JGT             wideStep

	MOVQ cFrom+24(FP), R13
	SUBTRACT_PAIR(0, Z0, Z1, Z2)
	SUBTRACT_PAIR(48, Z3, Z4, Z5)
	SUBTRACT_PAIR(96, Z6, Z7, Z8)
	SUBTRACT_PAIR(144, Z9, Z10, Z11)
	ADDQ $192, DI
	ADDQ $192, SI
	JMP  twoTiles

narrow:
	MOVQ c_len+8(FP), DX

tile:
	SUBQ $4, DX
	JLT  done
	PREFETCH_TILE(0)
	MOVQ (SI), R8
	MOVQ 24(SI), R9
	MOVQ 48(SI), R10
	MOVQ 72(SI), R11
	MOVQ aFrom+56(FP), AX
	SHLQ $3, AX
	MOVQ strip_base+72(FP), BX
	MOVQ strip_len+80(FP), CX
	ZERO(Y0, Y1, Y2)
	ZERO(Y3, Y4, Y5)
	ZERO(Y6, Y7, Y8)
	ZERO(Y9, Y10, Y11)
	SUBQ $48, CX
	JLT  rest

	PCALIGN $32
four:
	TILE_STEP(0)
	TILE_STEP(96)
	TILE_STEP(192)
	TILE_STEP(288)
	ADDQ $384, BX
	SUBQ $48, CX
	JGE  four

rest:
	ADDQ $48, CX
	JEQ  store

one:
	TILE_STEP(0)
	ADDQ $96, BX
	SUBQ $12, CX
	JGT  one

store:
	SUBTRACT_ROW(0, Y0, Y1, Y2)
	SUBTRACT_ROW(24, Y3, Y4, Y5)
	SUBTRACT_ROW(48, Y6, Y7, Y8)
	SUBTRACT_ROW(72, Y9, Y10, Y11)
	ADDQ $96, DI
	ADDQ $96, SI
	JMP  tile

done:
	VZEROUPPER
	RET

#define ROW_STEP(factor, at, r0, r1, r2) \
	VBROADCASTSD factor(AX), Y15;   \
	VFNMADD231PD at+0(BX), Y15, r0;  \
	VFNMADD231PD at+32(BX), Y15, r1; \
	VFNMADD231PD at+64(BX), Y15, r2

// func subtractRows(dst, strips []float64, stride int, factors []float64)
TEXT ·subtractRows(SB), NOSPLIT, $0-80
	UNLESS_VECTORISED(·subtractRowsGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), DX
	MOVQ strips_base+24(FP), SI
	MOVQ stride+48(FP), R8

strip:
	SUBQ    $12, DX
	JLT     done
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	ZERO(Y3, Y4, Y5) // odd rows sum apart, to halve the chain of dependent additions
	MOVQ    SI, BX
	MOVQ    factors_base+56(FP), AX
	MOVQ    factors_len+64(FP), CX
	SUBQ    $2, CX
	JLT     rest

two:
	ROW_STEP(0, 0, Y0, Y1, Y2)
	ROW_STEP(8, 96, Y3, Y4, Y5)
	ADDQ $16, AX
	ADDQ $192, BX
	SUBQ $2, CX
	JGE  two

rest:
	TESTQ $1, CX
	JEQ   store
	ROW_STEP(0, 0, Y0, Y1, Y2)

store:
	VADDPD  Y3, Y0, Y0
	VADDPD  Y4, Y1, Y1
	VADDPD  Y5, Y2, Y2
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	ADDQ    $96, DI
	LEAQ    (SI)(R8*8), SI
	JMP     strip

done:
	VZEROUPPER
	RET

#define STORE_TERM(at) \
	VMULPD       at(SI)(AX*8), Y15, Y0;    \
	VMOVUPD      Y0, at(SI)(AX*8);         \
	VMOVUPD      Y0, at(DI);               \
	VMOVUPD      at(R9)(AX*8), Y1;         \
	VFNMADD231PD Y0, Y0, Y1;               \
	VMOVUPD      Y1, at(R9)(AX*8);         \
	VCMPPD       $1, at(R10)(AX*8), Y1, Y1; \
	VORPD        Y1, Y14, Y14

// func storeTerm(strips []float64, stride int, term []float64, scale float64, diagonal, limits []float64) bool
TEXT ·storeTerm(SB), NOSPLIT, $0-113
	UNLESS_VECTORISED(·storeTermGo)
	MOVQ         strips_base+0(FP), DI
	MOVQ         stride+24(FP), R8
	MOVQ         term_base+32(FP), SI
	VBROADCASTSD scale+56(FP), Y15
	MOVQ         diagonal_base+64(FP), R9
	MOVQ         limits_base+88(FP), R10
	VXORPD       Y14, Y14, Y14
	XORQ         AX, AX

strip:
	CMPQ AX, term_len+40(FP)
	JGE  done
	STORE_TERM(0)
	STORE_TERM(32)
	STORE_TERM(64)
	ADDQ $12, AX
	LEAQ (DI)(R8*8), DI
	JMP  strip

done:
	VPTEST Y14, Y14
	SETNE  ret+112(FP)
	VZEROUPPER
	RET

// func gatherRow(dst, cells []float64, starts []int, offset int)
TEXT ·gatherRow(SB), NOSPLIT, $0-80
	UNLESS_VECTORISED(·gatherRowGo)
	MOVQ dst_base+0(FP), DI
	MOVQ cells_base+24(FP), SI
	MOVQ starts_base+48(FP), BX
	MOVQ starts_len+56(FP), CX
	MOVQ offset+72(FP), AX
	LEAQ (SI)(AX*8), SI

strip:
	DECQ    CX
	JLT     done
	MOVQ    (BX), AX
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD 32(SI)(AX*8), Y1
	VMOVUPD 64(SI)(AX*8), Y2
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	ADDQ    $8, BX
	ADDQ    $96, DI
	JMP     strip

done:
	VZEROUPPER
	RET
