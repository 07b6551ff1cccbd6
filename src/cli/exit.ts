export const EXIT_OK = 0;
/** A gate or a check failed. */
export const EXIT_FAILED = 1;
/** It could not do the job. */
export const EXIT_ERROR = 2;
/** The result is written, but some inputs were unusable. */
export const EXIT_PARTIAL = 3;
