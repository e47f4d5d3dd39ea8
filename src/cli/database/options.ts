import { Option } from 'commander';

export function urlOption(): Option {
  return new Option(
    '--url <url>',
    "postgres://…, mysql://…, sqlite:PATH or a file's path (default: DATABASE_URL)",
  );
}
