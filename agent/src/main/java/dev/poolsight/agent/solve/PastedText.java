package dev.poolsight.agent.solve;

import dev.poolsight.agent.BadInputException;
import java.util.List;
import java.util.regex.Pattern;

/** Names what comes along with pasted text, which YAML would read as part of some key or value. */
final class PastedText {
  private static final Pattern QUOTED_OR_YAML_COMMENT =
      Pattern.compile("\"[^\"]*+\"|'[^']*+'|#.*+");
  private static final Pattern JSON_COMMENT = Pattern.compile("(?:^|[\\s,{}\\[\\]\"])/[/*]");

  /** Between two words it is only part of a name. */
  private static final Pattern NO_BREAK_SPACE =
      Pattern.compile("(?<![\\p{L}\\p{N}])\\u00a0|\\u00a0(?![\\p{L}\\p{N}])");

  private PastedText() {}

  /** Throws for the first line that has a code fence, a no-break space or, in JSON, a comment. */
  static void refuse(String text, boolean json) {
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String bare = QUOTED_OR_YAML_COMMENT.matcher(lines.get(i)).replaceAll("\"\"");
      if (bare.stripLeading().startsWith("```")) {
        throw fault(i, "is a Markdown code fence; keep only the model inside the fences");
      }
      if (json && JSON_COMMENT.matcher(bare).find()) {
        throw fault(i, "has a comment, which JSON does not allow; remove it, or start it with #");
      }
      if (NO_BREAK_SPACE.matcher(bare).find()) {
        throw fault(i, "has a no-break space (U+00A0); replace each with a plain space");
      }
    }
  }

  private static BadInputException fault(int index, String problem) {
    return new BadInputException("line " + (index + 1) + " " + problem);
  }
}
