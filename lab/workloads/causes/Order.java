import java.io.Serializable;
import java.util.regex.Pattern;

/** The fields that the RDD jobs use from a line of the orders' CSV export. */
public class Order implements Serializable {
  /** The usual way to split at commas outside quotes. The address has one inside. */
  private static final Pattern COMMA = Pattern.compile(",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)");

  int storeId;
  long cents;
  String channel;
  String carrier;

  static Order parse(String line) {
    String[] fields = COMMA.split(line);
    Order order = new Order();
    order.storeId = Integer.parseInt(fields[3]);
    order.cents = Long.parseLong(fields[5]);
    order.channel = fields[12];
    order.carrier = fields[13];
    return order;
  }
}
