/** The element and those around it, nearest first, out through shadow roots. */
export function ancestry(element: Element): Element[] {
  const found: Element[] = []
  for (let step: Element | null | undefined = element; step;) {
    found.push(step)
    step = step.parentElement ?? (step.parentNode as ShadowRoot | null)?.host
  }
  return found
}

export function isTextField(target: EventTarget | undefined): boolean {
  const element = target as Partial<HTMLElement> | undefined
  return Boolean(element?.isContentEditable) || /^(input|textarea)$/.test(element?.localName ?? '')
}
