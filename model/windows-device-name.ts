/** Whether Windows reserves a name for a device (such as `con` or `nul`), so that no folder can have it. */
export const isDeviceName = (name: string): boolean =>
  /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name)
