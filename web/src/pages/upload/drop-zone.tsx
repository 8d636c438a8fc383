import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Icon } from '../../components/icon.js';
import { PHOTO_FILES } from '../../components/post-fields.js';

interface Props {
  onFiles: (files: File[]) => void;
  compact: boolean;
}

/** Takes files that are picked, pasted, or dropped anywhere in the window. */
export function DropZone({ onFiles, compact }: Props): VNode {
  const [dragging, setDragging] = useState(false);

  useEffect(() => {
    function hover(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setDragging(true);
    }
    function take(event: Event, data: DataTransfer | null): void {
      setDragging(false);
      if (!data?.files.length) return;
      event.preventDefault();
      onFiles([...data.files]);
    }

    const listening = new AbortController();
    const { signal } = listening;
    addEventListener('dragover', hover, { signal });
    addEventListener('dragleave', () => setDragging(false), { signal });
    addEventListener('drop', (event) => take(event, event.dataTransfer), { signal });
    addEventListener('paste', (event) => take(event, event.clipboardData), { signal });
    return () => listening.abort();
  }, [onFiles]);

  function pick(input: HTMLInputElement): void {
    onFiles([...(input.files ?? [])]);
    // Or else picking the same file again would change nothing.
    input.value = '';
  }

  return (
    <label class="drop-zone" data-dragging={dragging} data-compact={compact}>
      <Icon name="upload" />
      <strong>Drop photos here, or choose some</strong>
      {!compact && <span class="muted">JPEG, PNG, GIF, WebP, AVIF, TIFF or HEIC</span>}
      <input
        class="visually-hidden"
        type="file"
        accept={PHOTO_FILES}
        multiple
        onChange={(event) => pick(event.currentTarget)}
      />
    </label>
  );
}
