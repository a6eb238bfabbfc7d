/* inversion.bas in C, in the processor's own single precision. The size is the argument. */
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments) {
    int n = atoi(arguments[count - 1]);
    float (*m)[n + 1] = calloc(n + 1, sizeof *m);
    for (int i = 1; i <= n; i++) {
        for (int j = 1; j <= n; j++) m[i][j] = 1.0f / (1 + abs(i - j));
        m[i][i] = 3;
    }
    for (int j = 1; j <= n; j++) {
        float r = m[j][j];
        m[j][j] = 1;
        for (int k = 1; k <= n; k++) m[j][k] /= r;
        for (int i = 1; i <= n; i++) {
            if (i == j) continue;
            float f = m[i][j];
            m[i][j] = 0;
            for (int k = 1; k <= n; k++) m[i][k] -= f * m[j][k];
        }
    }
    float trace = 0;
    for (int i = 1; i <= n; i++) trace += m[i][i];
    printf("ANSWER %f\n", trace);
    return 0;
}
