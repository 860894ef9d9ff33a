import { useEffect, useRef, useState, type ReactNode } from 'react'
import { drawOnCanvas } from '../page/image-files.ts'
import { useLazy, useUi } from './context.ts'
import { Button } from './controls.tsx'
import type { Props } from './drawing.tsx'

/** A screenshot's thumbnail, which opens a dialog for drawing on the screenshot or removing it. */
export function Picture({ image, onChange, onClose }: Props & { onClose?: () => void }): ReactNode {
  const { t } = useUi()
  const canvas = useRef<HTMLCanvasElement>(null)
  const [isOpen, setOpen] = useState(false)
  const lazy = useLazy(true, () => import('./drawing.tsx'))
  useEffect(() => {
    if (canvas.current) void drawOnCanvas(canvas.current, image)
  }, [image])

  function close(): void {
    setOpen(false)
    canvas.current?.parentElement?.focus()
    onClose?.()
  }

  return (
    <>
      <Button className="thumbnail" label={t('draw')} onPress={() => setOpen(true)}>
        <canvas ref={canvas} />
      </Button>
      {isOpen && lazy && <lazy.Drawing image={image} onChange={onChange} onClose={close} />}
    </>
  )
}
