import java.io.FileInputStream;
import java.util.Properties;
import java.util.StringJoiner;

/** Prints a property file as JSON, as java.util.Properties reads it. */
public class ReadProperties {
  public static void main(String[] args) throws Exception {
    Properties properties = new Properties();
    properties.load(new FileInputStream(args[0]));
    StringJoiner json = new StringJoiner(",", "{", "}");
    properties.forEach((key, value) -> json.add(quote((String) key) + ":" + quote((String) value)));
    System.out.println(json);
  }

  static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    text.chars().forEach(unit -> quoted.append(String.format("\\u%04x", unit)));
    return quoted.append('"').toString();
  }
}
