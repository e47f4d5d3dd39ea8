import { ForeignKey, Navigation, Property, Required, type Ref } from 'relata';
import { InvoiceLine } from './sales';

export class Artist {
  @Property() artistId!: number;
  @Property({ maxLength: 120 }) name?: string;
  @Navigation(() => [Album]) albums: Album[] = [];
}

export class Album {
  @Property() albumId!: number;
  @Required() @Property({ maxLength: 160 }) title!: string;
  @Required() artistId!: number;
  @Navigation(() => Artist) artist!: Ref<Artist>;
  @Navigation(() => [Track]) tracks: Track[] = [];
}

export class Genre {
  @Property() genreId!: number;
  @Property({ maxLength: 120 }) name?: string;
  @Navigation(() => [Track]) tracks: Track[] = [];
}

export class MediaType {
  @Property() mediaTypeId!: number;
  @Property({ maxLength: 120 }) name?: string;
  @Navigation(() => [Track]) tracks: Track[] = [];
}

export class Track {
  @Property() trackId!: number;
  @Required() @Property({ maxLength: 200 }) name!: string;
  @Property() albumId?: number;
  @Required() mediaTypeId!: number;
  @Property() genreId?: number;
  @Property({ maxLength: 220 }) composer?: string;
  @Required() @Property({ type: 'int' }) milliseconds!: number;
  @Property({ type: 'int' }) bytes?: number;
  @Required() @Property({ type: 'decimal', precision: 10, scale: 2 }) unitPrice!: string;

  @Navigation(() => Album) album?: Ref<Album>;
  @Navigation(() => MediaType) mediaType!: Ref<MediaType>;
  @Navigation(() => Genre) genre?: Ref<Genre>;
  @Navigation(() => [InvoiceLine]) invoiceLines: InvoiceLine[] = [];
  // Without @ForeignKey, the join's foreign key would be named after a navigation: tracksTrackId.
  @ForeignKey('trackId') @Navigation(() => [Playlist]) playlists: Playlist[] = [];
}

export class Playlist {
  @Property() playlistId!: number;
  @Property({ maxLength: 120 }) name?: string;
  @ForeignKey('playlistId') @Navigation(() => [Track]) tracks: Track[] = [];
}
