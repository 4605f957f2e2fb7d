// Classes in Cool: object layout, dispatch tables, and a class with two parents.
// The first steps lay the classes out. In Run, follow a dispatch: table, slot, jump.
class Shape {
    side : Int <- 3;
    area() : Int { 0 };
    grow(by : Int) : Int { side <- side + by };
};
class Square inherits Shape {
    area() : Int { side * side };
};
class Priced {
    rate : Int <- 5;
    price() : Int { rate };
};
class Tile inherits Square, Priced {
    count : Int <- 2;
    price() : Int { count * rate * area() };
};
class Main inherits IO {
    main() : Object {
        let tile : Tile <- new Tile, item : Priced <- tile in {
            tile.grow(1);
            out_int(tile.area());
            out_string("\n");
            out_int(item.price());
            out_string("\n");
        }
    };
};
