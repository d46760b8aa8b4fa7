//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// TAKE removes the lowest block from the set in DX. It points a register at that block of the table's first row, and loads
// the changes of the two relations there.
#define TAKE(base, first, second) \
	BSFQ    DX, AX;                  \
	LEAQ    -1(DX), base;            \
	ANDQ    base, DX;                \
	SHLQ    $5, AX;                  \
	LEAQ    (DI)(AX*1), base;        \
	VMOVUPS (R10)(AX*1), first;      \
	VSUBPS  (R8)(AX*1), first, first; \
	VMOVUPS (R11)(AX*1), second;     \
	VSUBPS  (R9)(AX*1), second, second

// NEIGHBOR loads the one at BX: its row into AX, and its weights into Y0 and Y1.
#define NEIGHBOR \
	MOVL         Neighbor_Row(BX), AX;    \
	VBROADCASTSS Neighbor_First(BX), Y0;  \
	VBROADCASTSS Neighbor_Second(BX), Y1; \
	ADDQ         $Neighbor__size, BX

#define CHANGE(base, first, second) \
	VMOVUPS     (base)(AX*4), Y2; \
	VFMADD231PS first, Y0, Y2;    \
	VFMADD231PS second, Y1, Y2;   \
	VMOVUPS     Y2, (base)(AX*4)

// func moveCostsAVX2(table *float32, neighbors *Neighbor, count int, first, second *float32, step int, blocks uint64)
//
// Up to three blocks share one pass over the neighbors.
TEXT ·moveCostsAVX2(SB), NOSPLIT, $0-56
	MOVQ   table+0(FP), DI
	MOVQ   count+16(FP), CX
	IMUL3Q $Neighbor__size, CX, CX
	ADDQ   neighbors+8(FP), CX
	MOVQ   first+24(FP), R8
	MOVQ   second+32(FP), R9
	MOVQ   step+40(FP), AX
	LEAQ   (R8)(AX*4), R10
	LEAQ   (R9)(AX*4), R11
	MOVQ   blocks+48(FP), DX

pass:
	TESTQ DX, DX
	JZ    done
	MOVQ  neighbors+8(FP), BX
	TAKE(R12, Y4, Y5)
	TESTQ DX, DX
	JZ    one
	TAKE(R13, Y6, Y7)
	TESTQ DX, DX
	JZ    two
	TAKE(SI, Y8, Y9)

three:
	NEIGHBOR
	CHANGE(R12, Y4, Y5)
	CHANGE(R13, Y6, Y7)
	CHANGE(SI, Y8, Y9)
	CMPQ BX, CX
	JCS  three
	JMP  pass

two:
	NEIGHBOR
	CHANGE(R12, Y4, Y5)
	CHANGE(R13, Y6, Y7)
	CMPQ BX, CX
	JCS  two
	JMP  done

one:
	NEIGHBOR
	CHANGE(R12, Y4, Y5)
	CMPQ BX, CX
	JCS  one

done:
	VZEROUPPER
	RET

// KEYS works out a block of them, at the offset in AX, and stores it.
#define KEYS(keys) \
	VMOVUPS (R10)(AX*1), keys;       \
	VADDPS  (R11)(AX*1), keys, keys; \
	VADDPS  (R12)(AX*1), keys, keys; \
	VADDPS  (R13)(AX*1), keys, keys; \
	VMOVUPS keys, (DI)(AX*1)

// func findMoveAVX2(b *Bath, nodes []Node) (index, color int)
TEXT ·findMoveAVX2(SB), NOSPLIT, $0-48
	MOVQ b+0(FP), SI
	MOVQ Bath_Table(SI), DX
	MOVQ Bath_Keys(SI), DI
	MOVQ (Bath_Keys+8)(SI), R8
	LEAQ -32(R8*4), R8          // the offset of the last block
	MOVQ Bath_Random(SI), R9
	MOVQ nodes_base+8(FP), BX
	MOVQ nodes_len+16(FP), CX   // the nodes that are left
	XORQ AX, AX
	TESTQ CX, CX
	JZ   done

node:
	MOVQ         $const_noiseMultiplier, AX
	IMULQ        AX, R9
	MOVQ         $const_noiseIncrement, AX
	ADDQ         AX, R9
	MOVQ         R9, R13
	SHRQ         $(64-const_NoiseBits), R13
	SHLQ         $2, R13
	ADDQ         Bath_Noise(SI), R13
	MOVL         Node_Soft(BX), R10
	LEAQ         (DX)(R10*4), R10
	MOVL         Node_Own(BX), R11
	LEAQ         (DX)(R11*4), R11
	MOVL         Node_Hard(BX), R12
	LEAQ         (DX)(R12*4), R12
	MOVQ         R8, AX
	KEYS(Y0)
	SUBQ         $32, AX
	JLT          compare

block:
	KEYS(Y1)
	VMINPS Y1, Y0, Y0
	SUBQ   $32, AX
	JGE    block

compare:
	MOVL         Node_Color(BX), AX
	VBROADCASTSS (DI)(AX*4), Y1
	VCMPPS       $1, Y1, Y0, Y1     // less
	VMOVMSKPS    Y1, AX
	TESTL        AX, AX
	JNZ          found
	ADDQ         $Node__size, BX
	DECQ         CX
	JNZ          node
	JMP          done

found:
	VPERM2F128 $1, Y0, Y0, Y1
	VMINPS     Y1, Y0, Y0
	VPERMILPS  $0x4e, Y0, Y1
	VMINPS     Y1, Y0, Y0
	VPERMILPS  $0xb1, Y0, Y1
	VMINPS     Y1, Y0, Y0

	// From the last block to the first, without a branch on which has the smallest.
search:
	VCMPPS    $0, (DI)(R8*1), Y0, Y1 // equal
	VMOVMSKPS Y1, R10
	BSFL      R10, R11
	LEAQ      (R8)(R11*4), R11
	CMOVQNE   R11, AX
	SUBQ      $32, R8
	JGE       search
	SHRQ      $2, AX

done:
	MOVQ R9, Bath_Random(SI)
	MOVQ nodes_len+16(FP), BX
	SUBQ CX, BX
	MOVQ BX, index+32(FP)
	MOVQ AX, color+40(FP)
	VZEROUPPER
	RET
