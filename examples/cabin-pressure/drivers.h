/* Contracts for the drivers, kept apart from their headers. */

/*@ requires 0 <= permille <= 1000;
    assigns \nothing; */
void valve_move(int permille);
