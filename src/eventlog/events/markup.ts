/** The tags that the Spark UI renders in a description. Any other is the user's own text. */
const LINE_BREAK = /<br\s?\/?>/gi;
const INLINE_TAG = /<(?:a|span)(?:\s[^<>]{0,500})?>|<\/(?:a|span)>/gi;

export function withoutMarkup(description: string): string {
  return description.includes("<") ? description.replace(LINE_BREAK, "\n").replace(INLINE_TAG, "") : description;
}
