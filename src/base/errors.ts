/** Bad usage or unreadable input. The message names the input, the cause and the fix. */
export class InputError extends Error {
  override readonly name = "InputError";
}
