/** What a sign-in tells the server about this browser. */
export function device() {
  // Longest side first, so that turning a phone does not change its fingerprint.
  const sides = [screen.width, screen.height].sort((a, b) => b - a);
  return {
    screen: sides.join("x"),
    timezone: Intl.DateTimeFormat().resolvedOptions().timeZone ?? "",
    platform: navigator.platform,
  };
}
