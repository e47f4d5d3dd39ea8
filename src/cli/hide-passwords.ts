/** Takes the password out of each database URL in a text, including one that was given in the wrong place. */
export function hidePasswords(text: string): string {
  return text
    .replace(/(:\/+[^\s:/]*):\S*@/g, '$1:***@')
    .replace(/(password\d?|passwd|\bpwd)=[^\s&;']+/gi, '$1=***');
}
