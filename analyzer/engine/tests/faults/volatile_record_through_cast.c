struct frame { int length; };
volatile struct frame received;
int table[4];
int main(void)
{
    const struct frame *frame = (const struct frame *)&received;
    return table[frame->length]; // open: bounds
}
