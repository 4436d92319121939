import { existsSync } from "node:fs";

const PASSWORD = /(?<=:\/\/[^:/]*:).*(?=@)|(?<=(?:^|[?&\s])password\s*=).*/gis;

/**
 * Masks the password of a connection string that is anywhere but in `--db`. It is there by mistake, and the
 * message about the mistake would show it.
 */
export function withoutPasswords(args: readonly string[]): string[] {
  return args.map((arg, at) => {
    const masked = arg.replace(PASSWORD, "***");
    const isDatabase = at > 0 && (arg.startsWith("--db=") || args[at - 1] === "--db");
    return masked === arg || isDatabase || existsSync(arg) ? arg : masked;
  });
}
