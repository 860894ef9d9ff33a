export function download(name: string, content: Blob | string): void {
  const link = document.createElement('a')
  link.download = name
  link.href = URL.createObjectURL(new Blob([content]))
  link.click()
  URL.revokeObjectURL(link.href)
}
