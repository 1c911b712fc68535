/* The common part of C17 7.3. */
#ifndef __AIRTIGHT_COMPLEX_H
#define __AIRTIGHT_COMPLEX_H

#define complex _Complex
#define _Complex_I 1.0iF
#define I _Complex_I

double cabs(double complex);
double carg(double complex);
double cimag(double complex);
double creal(double complex);
double complex ccos(double complex);
double complex cexp(double complex);
double complex clog(double complex);
double complex conj(double complex);
double complex csin(double complex);
double complex csqrt(double complex);
double complex ctan(double complex);
double complex cpow(double complex, double complex);

float cabsf(float complex);
float cargf(float complex);
float cimagf(float complex);
float crealf(float complex);
float complex ccosf(float complex);
float complex cexpf(float complex);
float complex clogf(float complex);
float complex conjf(float complex);
float complex csinf(float complex);
float complex csqrtf(float complex);
float complex ctanf(float complex);
float complex cpowf(float complex, float complex);

long double cabsl(long double complex);
long double cargl(long double complex);
long double cimagl(long double complex);
long double creall(long double complex);
long double complex ccosl(long double complex);
long double complex cexpl(long double complex);
long double complex clogl(long double complex);
long double complex conjl(long double complex);
long double complex csinl(long double complex);
long double complex csqrtl(long double complex);
long double complex ctanl(long double complex);
long double complex cpowl(long double complex, long double complex);

#endif
