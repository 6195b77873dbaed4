#include "textflag.h"

// UNLESS_VECTORISED hands a call, with its arguments, to the kernel's portable form.
#define UNLESS_VECTORISED(portable) \
	CMPB github·com∕dsfkit∕dsf∕internal∕support∕vector·Vectorised(SB), $0; \
	JNE  2(PC);               \
	JMP  portable(SB)
