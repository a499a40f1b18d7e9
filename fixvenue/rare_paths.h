/* Read before the C that mypyc writes. It has no code: it tells the compiler which of mypyc's helpers serve only
   errors, so that the paths to them are moved out of the processor's way. */

#include <Python.h>
#include "CPy.h"

#define RARE(function) __attribute__((cold)) extern __typeof__(function) function;

RARE(PyErr_Format)
RARE(PyErr_SetNone)
RARE(PyErr_SetString)
RARE(CPy_AddTraceback)
RARE(CPy_AttributeError)
RARE(CPy_TypeError)
RARE(CPy_TypeErrorTraceback)
RARE(CPyError_OutOfMemory)
RARE(CPyInt16_Overflow)
RARE(CPyInt32_Overflow)
RARE(CPyInt64_Overflow)
RARE(CPyUInt8_Overflow)
