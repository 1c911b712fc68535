// options: --modular
#include <string.h>
/*@ assigns \nothing; */
void other(void)
{
    char own[4] = "a,b";
    strtok(own, ",");
}
int second_token(void)
{
    char text[8] = "a,b";
    strtok(text, ",");
    other();
    return strtok(0, ",") != 0; // open: dangling
}
