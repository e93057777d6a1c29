import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import org.apache.tools.ant.*;
import org.apache.tools.ant.property.ResolvePropertyMap;

/**
 * Real Ant, with every task that starts a program or reaches the network replaced by a no-op. Prints the properties
 * as JSON. File steps really run, so give it only builds of your own, in a folder that can be thrown away.
 * With --plain nothing is replaced, and each prompt is answered with Enter.
 */
public class AntOracle {
  static final Set<String> PURE = Set.of(
      "Property", "ConditionTask", "Available", "Dirname", "Basename", "LoadProperties", "LoadFile",
      "LoadResource", "XmlProperty", "PathConvert", "Tstamp", "MacroDef", "MacroInstance", "PreSetDef",
      "ImportTask", "Local", "Sequential", "Exit", "MakeUrl", "Length", "ResourceCount", "Checksum",
      "UpToDate", "ManifestClassPath", "AntVersion", "BindTargets", "Taskdef", "Typedef", "Antlib", "Componentdef",
      "IfTask", "Variable", "PropertyCopy", "RegexTask", "Switch", "ForTask", "OsFamily", "TryCatchTask",
      "Parallel", "DefaultExcludes", "RunTargetTask", "Throw", "WhichResource", "URLEncodeTask", "MathTask", "SortList",
      "Mkdir", "Delete", "Touch", "Echo", "PropertyFile", "BuildNumber", "Copy", "Move", "Concat", "Filter",
      "Replace", "ReplaceRegExp", "CallTarget", "Ant");
  static final Set<String> REACHES_OUT = Set.of(
      "http", "socket", "isreachable", "url", "scriptcondition", "scriptfilter", "scriptmapper", "scriptselector");
  static final List<String> skipped = new ArrayList<>();

  public static class Skip extends Task implements DynamicAttributeNS, DynamicElementNS {
    public void setDynamicAttribute(String uri, String name, String qName, String value) {}
    public Object createDynamicElement(String uri, String name, String qName) {
      Skip child = new Skip();
      child.setProject(getProject());
      return child;
    }
    public void addText(String text) {}
  }

  /** Ant makes a called project from its caller's class, so <antcall> and <ant> get the guard too. */
  public static class GuardedProject extends Project {
    public GuardedProject() {
      Guard guard = new Guard();
      guard.setProject(this);
      addReference(ComponentHelper.COMPONENT_HELPER_REFERENCE, guard);
    }
  }

  static class Guard extends ComponentHelper {
    @Override public Object createComponent(UnknownElement element, String ns, String type) {
      AntTypeDefinition definition = getDefinition(type);
      Class<?> made = null;
      try {
        if (definition != null) made = definition.getTypeClass(getProject());
      } catch (RuntimeException | LinkageError unavailable) { /* skipped below */ }
      if (made != null && isPure(made, element)) return super.createComponent(element, ns, type);
      skipped.add(element.getQName() + " " + element.getLocation().getFileName() + ":" + element.getLocation().getLineNumber());
      Skip skip = new Skip();
      skip.setProject(getProject());
      return skip;
    }

    boolean isPure(Class<?> made, UnknownElement element) {
      String name = made.getSimpleName();
      Map<String, Object> attributes = element.getWrapper().getAttributeMap();
      boolean runs = Arrays.stream(made.getMethods()).anyMatch(m -> m.getName().equals("execute"));
      if (runs && !PURE.contains(name)) return false;
      if (Set.of("Taskdef", "Typedef", "Componentdef").contains(name))
        return String.valueOf(element.getLocation().getFileName()).matches("jar:file:.*/ant-[^/]*\\.jar!.*")
            || (attributes.get("resource") + " " + attributes.get("classname")).contains("antcontrib");
      
      if (name.equals("PreSetDef")) {
        UnknownElement inner = element.getChildren().get(0);
        return getDefinition(ProjectHelper.genComponentName(inner.getNamespace(), inner.getTag())) != null;
      }
      if (name.equals("Property") && attributes.containsKey("url"))
        return getProject().replaceProperties(attributes.get("url").toString()).matches("(file:|jar:file:|http://127\\.0\\.0\\.1[:/]).*");
      return Set.of("MacroDef", "Sequential").contains(name) || !reachesOut(element);
    }

    boolean reachesOut(UnknownElement element) {
      return element.getChildren() != null
          && element.getChildren().stream().anyMatch(child -> REACHES_OUT.contains(child.getTag()) || reachesOut(child));
    }
  }

  /** Makes the `ant` command itself print an answer: -listener 'AntOracle$Reporter'. */
  public static class Reporter extends DefaultLogger {
    @Override public void buildFinished(BuildEvent event) {
      Project fresh = new Project();
      fresh.init();
      String error = event.getException() == null ? null : event.getException().toString();
      System.out.println(describe(event.getProject(), error, fresh.getProperties().keySet(), Set.of()));
    }

    @Override protected void printMessage(String message, PrintStream stream, int priority) {}
  }

  /** Answers one prompt as a person who only presses Enter. */
  public static class PressEnter extends org.apache.tools.ant.input.DefaultInputHandler {
    @Override protected InputStream getInputStream() {
      return new ByteArrayInputStream(new byte[] {'\n'});
    }
  }

  /** Each line of standard input is one command line, its words separated by tabs. Each gets one line of JSON. */
  public static void main(String[] unused) throws IOException {
    PrintStream out = new PrintStream(new FileOutputStream(FileDescriptor.out), true, StandardCharsets.UTF_8);
    System.setOut(System.err);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) out.println(answer(line.isEmpty() ? new String[0] : line.split("\t")));
  }

  static String answer(String[] args) throws IOException {
    skipped.clear();
    DirectoryScanner.resetDefaultExcludes();
    File buildFile = new File("build.xml");
    Map<String, Object> defined = new HashMap<>();
    List<String> propertyFiles = new ArrayList<>();
    Vector<String> targets = new Vector<>();
    boolean isPlain = false;
    for (int i = 0; i < args.length; i++) {
      if (args[i].equals("-f")) buildFile = new File(args[++i]);
      else if (args[i].equals("-propertyfile")) propertyFiles.add(args[++i]);
      else if (args[i].equals("--plain")) isPlain = true;
      else if (args[i].equals("--target")) targets.add(args[++i]);
      else if (args[i].matches("(?s)-D.+=.*")) defined.put(args[i].substring(2).split("=", 2)[0], args[i].split("=", 2)[1]);
      else throw new IllegalArgumentException(args[i]);
    }
    for (String file : propertyFiles) {
      Properties loaded = new Properties();
      try (InputStream in = new FileInputStream(file)) { loaded.load(in); }
      loaded.forEach((name, value) -> defined.putIfAbsent((String) name, value));
    }

    Project project = isPlain ? new Project() : new GuardedProject();
    project.setInputHandler(new PressEnter());
    project.init();
    Set<String> builtIn = new TreeSet<>(project.getProperties().keySet());
    String error = null;
    try {
      new ResolvePropertyMap(project, name -> null, PropertyHelper.getPropertyHelper(project).getExpanders())
          .resolveAllProperties(defined, null, false);
      defined.forEach((name, value) -> project.setUserProperty(name, String.valueOf(value)));
      project.setUserProperty(MagicNames.ANT_FILE, buildFile.getAbsolutePath());
      project.setUserProperty(MagicNames.ANT_FILE_TYPE, MagicNames.ANT_FILE_TYPE_FILE);
      project.setUserProperty(MagicNames.PROJECT_INVOKED_TARGETS, String.join(",", targets));
      ProjectHelper.configureProject(project, buildFile);
      if (!targets.isEmpty()) project.executeTargets(targets);
    } catch (RuntimeException | StackOverflowError failure) {
      error = failure.toString();
    }
    return describe(project, error, builtIn, defined.keySet());
  }

  static String describe(Project project, String error, Set<String> builtIn, Set<String> defined) {
    StringJoiner own = new StringJoiner(",", "{", "}"), skips = new StringJoiner(",", "[", "]");
    new TreeMap<>(project.getProperties()).forEach((name, value) -> {
      boolean isBuiltIn = builtIn.contains(name) || name.matches("basedir|ant\\.auto\\.tmpdir|ant\\.file(\\..*)?|ant\\.project\\..*");
      if (defined.contains(name) || !isBuiltIn) own.add(quote(name) + ":" + quote(String.valueOf(value)));
    });
    skipped.forEach(task -> skips.add(quote(task)));
    return "{\"error\":" + (error == null ? "null" : quote(error)) + ",\"properties\":" + own + ",\"skipped\":" + skips + "}";
  }

  static String quote(String text) {
    StringBuilder json = new StringBuilder("\"");
    for (char c : text.toCharArray())
      json.append(c == '"' || c == '\\' ? "\\" + c : c < 32 || c > 126 ? String.format("\\u%04x", (int) c) : String.valueOf(c));
    return json.append('"').toString();
  }
}
