import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.UUID;

/** What the jobs share. Each is submitted with two arguments: the data's folder, and the variant to run. */
public class Job {
  static final String PAGE_VIEW_SCHEMA =
      "visitor_id LONG, url STRING, referrer STRING, country STRING, load_ms LONG, seconds_on_page LONG, "
          + "device STRUCT<browser: STRING, width: LONG>, day INT";

  private final String data;
  private final String variant;

  Job(String[] args) {
    data = args[0];
    variant = args[1];
  }

  String path(String name) {
    return data + "/" + name;
  }

  boolean isFixed() {
    return variant.equals("after");
  }

  /** Prints a digest that does not depend on the rows' order. It runs on the driver, so it adds no stage. */
  void report(Collection<?> rows) {
    List<String> lines = rows.stream().map(String::valueOf).sorted().toList();
    UUID digest = UUID.nameUUIDFromBytes(String.join("\n", lines).getBytes(StandardCharsets.UTF_8));
    System.out.println("RESULT " + lines.size() + " " + digest);
  }
}
