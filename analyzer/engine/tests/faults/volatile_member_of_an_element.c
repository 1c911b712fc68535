struct channel { int index; volatile int status; } channels[2];
int table[4];
int main(void)
{
    int *status = (int *)&channels[1].status;
    return table[*status]; // open: bounds
}
