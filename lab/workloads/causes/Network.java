/** Stands for the network between Spark and a database. The lending database's view calls it for each row. */
public class Network {
  /** A round trip inside a data centre. A guess. */
  private static final long ROUND_TRIP_MS = 1;

  /** Waits once for each loan's 120 rows, as a JDBC driver waits for each batch that it fetches. */
  public static int deliver(int instalment, int cents) throws InterruptedException {
    if (instalment == 1) Thread.sleep(ROUND_TRIP_MS);
    return cents;
  }
}
