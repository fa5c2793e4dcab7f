import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.DataOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.spark.SparkFiles;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Lists logs on the driver, and on the executors streams each through the analyser. Spark retries what is lost, and
 * commits each task's summaries once. Janino compiles this, so it has no generics and no lambdas.
 */
public final class FleetJob implements FlatMapFunction {
  /** As in src/fleet/entries.ts. */
  static final Pattern PART = Pattern.compile("events_\\d+_.*|eventlog(-\\d{4}-\\d\\d-\\d\\d.*|\\.\\w+)?");
  static final Pattern SIDE_FILE = Pattern.compile("(\\.|appstatus_).*|_SUCCESS|_temporary|__MACOSX");

  /** Enough tasks to even out logs of unequal size, each small enough that losing it costs little. */
  static final int TASKS_PER_CORE = 4;
  static final int MOST_LOGS_PER_TASK = 200;

  private String node;
  private String script;
  private String project;
  private long sinceMs;
  private SerializableConfiguration hadoop;

  /** The names of shipped files. Node and the project file may be null. */
  public void useAnalyser(String node, String script, String project) {
    this.node = node;
    this.script = script;
    this.project = project;
  }

  public void run(JavaSparkContext spark, List places, String output, long sinceMs) throws IOException {
    this.sinceMs = sinceMs;
    this.hadoop = new SerializableConfiguration(spark.hadoopConfiguration());
    List batches = new ArrayList();
    for (Object place : places) {
      Path pattern = new Path((String) place);
      FileStatus[] found = pattern.getFileSystem(hadoop.value()).globStatus(pattern);
      if (found == null || found.length == 0) throw new FileNotFoundException(nameOf(pattern) + " does not exist.");
      addBatches(found, batches);
    }
    // Neighbours by name are alike in size, and would make some tasks long.
    Collections.shuffle(batches, new Random(0));
    int wanted = Math.max(TASKS_PER_CORE * spark.defaultParallelism().intValue(), batches.size() / MOST_LOGS_PER_TASK);
    spark.parallelize(batches, Math.max(1, Math.min(wanted, batches.size()))).mapPartitions(this).saveAsTextFile(output);
  }

  /** A batch is the paths that one analyser must see together. */
  private void addBatches(FileStatus[] siblings, List batches) throws IOException {
    List parts = new ArrayList();
    for (FileStatus each : siblings) {
      Path path = each.getPath();
      List alone = Collections.singletonList(path.toString());
      if (SIDE_FILE.matcher(path.getName()).matches()) continue;
      if (each.isFile()) {
        if (PART.matcher(path.getName()).matches()) parts.add(path.toString());
        else if (each.getModificationTime() >= sinceMs) batches.add(alone);
      } else if (path.getName().startsWith("eventlog_v2_")) {
        // The executors list these, since on an object store each listing is a slow request.
        batches.add(alone);
      } else {
        try {
          addBatches(list(path), batches);
        } catch (IOException unlistable) {
          // An executor will meet the same fault, and report it among the summaries.
          batches.add(alone);
        }
      }
    }
    if (!parts.isEmpty()) batches.add(parts);
  }

  private FileStatus[] list(Path path) throws IOException {
    return path.getFileSystem(hadoop.value()).listStatus(path);
  }

  /** One task. */
  public Iterator call(Object batches) throws Exception {
    List lines = new ArrayList();
    Analyser analyser = new Analyser(command());
    try {
      for (Iterator rest = (Iterator) batches; rest.hasNext(); ) {
        List paths = (List) rest.next();
        try {
          if (send(paths, analyser)) lines.add(analyser.finishBatch());
        } catch (AnalyserFailed failure) {
          failIfStopping(failure);
          analyser.stop();
          analyser = new Analyser(command());
          analyser.sendFault(new Path((String) paths.get(0)), "the analyser failed on it, most likely for lack of memory.");
          lines.add(analyser.finishBatch());
        }
      }
    } finally {
      analyser.stop();
    }
    return lines.iterator();
  }

  private List command() {
    List command = new ArrayList();
    command.add(node == null ? "node" : SparkFiles.get(node));
    command.add(SparkFiles.get(script));
    if (project != null) command.add(SparkFiles.get(project));
    return command;
  }

  /** False when the batch is too old to be wanted. */
  private boolean send(List paths, Analyser analyser) throws Exception {
    List files = new ArrayList();
    boolean recent = false;
    for (Object each : paths) {
      Path path = new Path((String) each);
      try {
        for (FileStatus file : list(path)) {
          if (!file.isFile() || SIDE_FILE.matcher(file.getPath().getName()).matches()) continue;
          files.add(file.getPath());
          recent |= file.getModificationTime() >= sinceMs;
        }
      } catch (IOException fault) {
        failIfStopping(fault);
        analyser.sendFault(path, describe(fault));
        return true;
      }
    }
    if (!recent) return false;
    for (Object file : files) analyser.sendFile((Path) file, hadoop.value());
    return true;
  }

  /** A fault of a failing executor is not the log's, and must make Spark run the task again. */
  static void failIfStopping(Exception fault) throws Exception {
    if (ShutdownHookManager.get().isShutdownInProgress() || Thread.currentThread().isInterrupted()) throw fault;
  }

  static String describe(IOException fault) {
    return fault.toString().split("\n")[0];
  }

  /** A local file goes by its plain path, as it does for `sparkwright fleet`. */
  static String nameOf(Path path) {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }
}

final class AnalyserFailed extends Exception {}

/** A Node process that takes files as frames, and answers each batch with a line. See src/host/fleet/pipe.ts. */
final class Analyser {
  private final Process process;
  private final DataOutputStream frames;
  private final BufferedReader answers;
  private final byte[] buffer = new byte[60 * 1024];

  Analyser(List command) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
    // On YARN this is the container's own disk.
    builder.environment().put("TMPDIR", System.getProperty("java.io.tmpdir"));
    String needs = "The executors need Node 20.19 or later: install it there, or ship it with --node.";
    try {
      process = builder.start();
    } catch (IOException missing) {
      throw new IOException(needs + " " + missing.getMessage());
    }
    frames = new DataOutputStream(new BufferedOutputStream(process.getOutputStream()));
    answers = new BufferedReader(new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8));
    String greeting = answers.readLine();
    if (!"ready".equals(greeting)) {
      stop();
      throw new IOException("The analyser did not start. " + (greeting == null ? needs : greeting));
    }
  }

  void sendFile(Path path, Configuration hadoop) throws Exception {
    sendText('N', FleetJob.nameOf(path));
    try {
      InputStream file = path.getFileSystem(hadoop).open(path);
      try {
        for (int length = file.read(buffer); length >= 0; length = file.read(buffer)) send('D', buffer, length);
      } finally {
        file.close();
      }
    } catch (IOException fault) {
      FleetJob.failIfStopping(fault);
      sendText('F', FleetJob.describe(fault));
    }
  }

  void sendFault(Path path, String reason) throws AnalyserFailed {
    sendText('N', FleetJob.nameOf(path));
    sendText('F', reason);
  }

  String finishBatch() throws AnalyserFailed {
    send('E', buffer, 0);
    try {
      frames.flush();
      String line = answers.readLine();
      if (line != null && line.startsWith("{") && line.endsWith("}")) return line;
    } catch (IOException closed) {
      // The same as no answer.
    }
    throw new AnalyserFailed();
  }

  void stop() {
    process.destroy();
  }

  private void sendText(char kind, String text) throws AnalyserFailed {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    send(kind, bytes, bytes.length);
  }

  private void send(char kind, byte[] bytes, int length) throws AnalyserFailed {
    try {
      frames.writeByte(kind);
      frames.writeInt(length);
      frames.write(bytes, 0, length);
    } catch (IOException closed) {
      throw new AnalyserFailed();
    }
  }
}
